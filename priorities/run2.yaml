# yaml-language-server: $schema=priorities.schema.json
# Run 2 of the thesis (Table 4): overclass and mandatory weigh as much as target, and the
# lesser goals earn rewards.
extends: run1.yaml
name: Run 2 (synthetic class)
goals:
  overclass: {penalty: 100}
  mandatory: {penalty: 100}
  desired: {reward: 2.5}
  permitted: {reward: 2.5}
  preference: {reward: 2.5}
  usafa: {reward: 5}
  percentile: {reward: 5}
