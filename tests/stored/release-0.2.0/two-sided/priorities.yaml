version: 1
name: Two-sided (synthetic)
data: {cadets: cadets.csv, afscs: afscs.csv, pairs: {afsc_rank: ranks.csv}}
goals:
  target: {penalty: 100}
  overclass: {hard: true}
  mandatory: {penalty: 75}
  preference_order: {reward: 1}
  afsc_preference: {reward: 1}
levels: [target, mandatory, preference_order, afsc_preference]
