version: 1
data:
  cadets: ../students.csv
  afscs: ../projects.csv
  pairs: {afsc_score: ../scores.csv}
  columns: {cadet: Student, afsc: Project, cap: Places}
goals:
  cap:
    penalty: 1.0
    reward: 0.0
    hard: true
    rising: []
    spread: false
    minimax: false
  supervisors:
    penalty: 1.0
    reward: 0.0
    hard: true
    rising: []
    spread: false
    minimax: false
    count: {}
    at_most: {column: Supervisor limit}
    pooled: false
    per: Supervisor
  placed:
    penalty: 1.0
    reward: 0.0
    hard: false
    rising: []
    spread: false
    minimax: false
  guarantee:
    penalty: 1.0
    reward: 0.0
    hard: false
    rising: []
    spread: false
    minimax: false
    cadets:
      gpa: ['>= 3.7']
    choice: 2
  choices:
    penalty: 1.0
    reward: 1.0
    hard: false
    rising: []
    spread: false
    minimax: false
    order: best_first
  afsc_preference:
    penalty: 1.0
    reward: 1.0
    hard: false
    rising: []
    spread: false
    minimax: false
name: Synthetic student projects
method: lexicographic
levels:
- goals: [placed]
  tolerance: {absolute: 0.0, relative: 0.0}
- goals: [guarantee]
  tolerance: {absolute: 0.0, relative: 0.0}
- goals: [choices]
  tolerance: {absolute: 0.0, relative: 0.0}
- goals: [afsc_preference]
  tolerance: {absolute: 0.0, relative: 0.0}
usafa_limit: 0.05
solver: {backend: scip, time_limit: 300.0, gap: 1.0e-06}
seed: 0
large: 40.0
whole_cadets: false
share_of: null
normalise: false
tiered_relax: true
eligible: listed
words:
  cadet: [student, students]
  afsc: [project, projects]
