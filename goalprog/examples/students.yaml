# yaml-language-server: $schema=priorities.schema.json
version: 1
name: Synthetic student projects
words: {person: student, place: project}

# These tables are synthetic. Replace them with your own, or point these lines at yours.
data:
  people: students.csv
  places: projects.csv
  columns: {person: Student, place: Project, cap: Places}
  pairs:
    place_score: scores.csv  # each project's score for each student

eligible: listed  # a student goes only to a project that they chose

goals:
  cap: {}
  supervisors: {count: {}, per: Supervisor, at_most: {column: Supervisor limit}, hard: true}
  placed: {}
  guarantee: {people: {GPA: ">= 3.7"}, choice: 2}
  choices: {order: best_first}  # or worst_first
  place_preference: {reward: 1}

levels: [placed, guarantee, choices, place_preference]  # most important first
