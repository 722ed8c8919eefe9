# yaml-language-server: $schema=priorities.schema.json
# Run 1 of the thesis (Table 4): flat penalties, and no reward but preference order.
extends: 2022.yaml
name: Run 1 (synthetic class)
method: weighted
goals:
  overclass: {spread: false}
