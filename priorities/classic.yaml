# yaml-language-server: $schema=priorities.schema.json
# The classic model N. Its rows are hard, so the surplus needs the fields that have no limit.
extends: 2022.yaml
name: Classic model (synthetic class)
method: classic
goals:
  overclass: {default: null}
