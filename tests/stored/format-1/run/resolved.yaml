version: 1
data: {cadets: ../cadets.csv, afscs: ../afscs.csv}
goals:
  target:
    penalty: 100.0
    reward: 0.0
    hard: false
    rising: []
    spread: false
    minimax: false
  overclass:
    penalty: {default: 75.0, NA: 10.0}
    reward: 0.0
    hard: false
    rising: []
    spread: true
    minimax: false
  mandatory:
    penalty: 75.0
    reward: 0.0
    hard: false
    rising: []
    spread: false
    minimax: false
  percentile_min:
    penalty: 50.0
    reward: 0.0
    hard: false
    rising: []
    spread: false
    minimax: false
  percentile_max:
    penalty: 50.0
    reward: 0.0
    hard: false
    rising: []
    spread: false
    minimax: false
  preference_order:
    penalty: 1.0
    reward: 7.0e-05
    hard: false
    rising: []
    spread: false
    minimax: false
  ots:
    penalty: 1.0
    reward: 0.0
    hard: false
    rising:
    - {beyond: 0.25, times: 2.0}
    spread: false
    minimax: false
    share:
      source: [OTS]
    at_most: 0.5
    pooled: false
name: Five synthetic cadets
method: lexicographic
levels:
- goals: [target]
  tolerance: {absolute: 1.0, relative: 0.0}
- goals: [mandatory, overclass, percentile]
  tolerance: {absolute: 0.0, relative: 0.0}
- goals: [preference_order]
  tolerance: {absolute: 0.0, relative: 0.0}
usafa_limit: 0.05
solver: {backend: scip, time_limit: 300.0, gap: 1.0e-06}
seed: 0
large: 40.0
whole_cadets: false
share_of: null
normalise: false
tiered_relax: true
