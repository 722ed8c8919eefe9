# yaml-language-server: $schema=priorities.schema.json
version: 1
name: Synthetic student projects
words: {cadet: student, afsc: project}

# These tables are synthetic. Replace them with your own, or point these lines at yours.
data:
  cadets: students.csv
  afscs: projects.csv
  columns: {cadet: Student, afsc: Project, cap: Places}
  pairs:
    afsc_score: scores.csv  # each project's score for each student

eligible: listed  # a student goes only to a project that they chose

goals:
  cap: {}
  supervisors: {count: {}, per: Supervisor, at_most: {column: Supervisor limit}, hard: true}
  placed: {}
  guarantee: {cadets: {GPA: ">= 3.7"}, choice: 2}
  choices: {order: best_first}  # or worst_first
  afsc_preference: {reward: 1}

levels: [placed, guarantee, choices, afsc_preference]  # most important first
