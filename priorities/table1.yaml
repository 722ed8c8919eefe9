# yaml-language-server: $schema=priorities.schema.json
# The thesis's normalised weights (Table 1), which count all goals equally on its own class.
extends: run1.yaml
name: Table 1 (synthetic class)
goals:
  target: {penalty: 0.057, reward: 0.007}
  overclass: {penalty: 0.046, reward: 0.008}
  mandatory: {penalty: 0.123, reward: 0.009}
  desired_min: {penalty: 0.175, reward: 0.007}
  desired_max: {penalty: 1, reward: 1}
  permitted: {penalty: 0.046, reward: 0.062}
  preference: {penalty: 0.091, reward: 0.014}
  usafa_min: {penalty: 0.670, reward: 0.026}
  usafa_max: {penalty: 0.173, reward: 0.081}
  percentile_min: {penalty: 0.575, reward: 0.028}
  percentile_max: {penalty: 0.747, reward: 0.033}
# Permitted's reward is above its penalty, which makes proofs slow. This is the thesis's own gap.
solver: {gap: 1e-4}
