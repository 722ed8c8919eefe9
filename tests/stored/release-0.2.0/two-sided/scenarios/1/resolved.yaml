version: 1
data:
  cadets: ../../cadets.csv
  afscs: ../../afscs.csv
  pairs: {afsc_rank: ../../ranks.csv}
goals:
  target:
    penalty: 100.0
    reward: 0.0
    hard: false
    rising: []
    spread: false
    minimax: false
  overclass:
    penalty: 1.0
    reward: 0.0
    hard: true
    rising: []
    spread: false
    minimax: false
  mandatory:
    penalty: 75.0
    reward: 0.0
    hard: false
    rising: []
    spread: false
    minimax: false
  preference_order:
    penalty: 1.0
    reward: 1.0
    hard: false
    rising: []
    spread: false
    minimax: false
  afsc_preference:
    penalty: 1.0
    reward: 1.0
    hard: false
    rising: []
    spread: false
    minimax: false
name: Fields first
method: lexicographic
levels:
- goals: [target]
  tolerance: {absolute: 0.0, relative: 0.0}
- goals: [afsc_preference]
  tolerance: {absolute: 0.0, relative: 0.0}
- goals: [preference_order]
  tolerance: {absolute: 0.0, relative: 0.5}
- goals: [mandatory]
  tolerance: {absolute: 0.0, relative: 0.0}
usafa_limit: 0.05
solver: {backend: scip, time_limit: 300.0, gap: 1.0e-06}
seed: 0
large: 40.0
whole_cadets: false
share_of: null
normalise: false
tiered_relax: true
eligible: degree
words: {cadet: null, afsc: null}
pins: {c0: 21A}
