version: 1
name: Five synthetic cadets
data:
  cadets: cadets.csv
  afscs: afscs.csv
goals:
  target: {penalty: 100}
  overclass: {penalty: {default: 75, NA: 10}, spread: true}
  mandatory: {penalty: 75}
  percentile: {penalty: 50}
  preference_order: {reward: 7e-5}
  ots: {share: {source: OTS}, at_most: 50%, rising: [{beyond: 0.25, times: 2}]}
levels:
  - {goals: [target], tolerance: {absolute: 1}}
  - [mandatory, overclass, percentile]
  - preference_order
