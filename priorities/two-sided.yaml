# yaml-language-server: $schema=priorities.schema.json
extends: 2022.yaml
name: Synthetic class, ranked by its fields

# Each field's ranking of the cadets who are eligible for it. It is synthetic too.
data:
  pairs: {afsc_rank: data/afsc_ranks.csv}

goals:
  overclass: {hard: true, spread: false, penalty: 1}  # so some candidates stay unmatched
  desired: off
  permitted: off
  usafa: off
  percentile: off
  preference: off
  placed: {}
  guarantee: {cadets: {percentile: ">= 0.9"}, choice: 3}
  preference_order: {reward: 0.01}
  afsc_preference: {reward: 1}

levels:
  - target
  - placed
  - mandatory
  - guarantee
  - [preference_order, afsc_preference]
