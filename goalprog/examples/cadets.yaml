# yaml-language-server: $schema=priorities.schema.json
version: 1
name: Synthetic class

# These tables are synthetic. Replace them with your own, or point these lines at yours.
data:
  cadets: cadets.csv
  afscs: afscs.csv

method: lexicographic  # or weighted, tiered, classic, original

# Run 1's weights from the thesis. The lexicographic method weighs goals only within a level.
goals:
  target: {penalty: 100}
  # A field with no limit gets 110% of its target, and any surplus is shared in proportion.
  overclass: {penalty: 75, default: 1.1, spread: true}
  mandatory: {penalty: 75}
  desired: {penalty: 25}
  permitted: {penalty: 25}
  usafa: {penalty: 50}
  percentile: {penalty: 50}
  preference: {penalty: 25, share: 0.5}
  preference_order: {reward: 7e-5}

usafa_limit: 0.05

levels:  # most important first
  - target
  - mandatory
  - overclass
  - usafa
  - percentile
  - [desired, permitted]
  - preference
  - preference_order

solver: {backend: scip, time_limit: 300, gap: 1e-6}
