# yaml-language-server: $schema=priorities.schema.json
version: 1
name: Synthetic project teams
words: {person: student, place: team}

# These tables are synthetic. Replace them with your own, or point these lines at yours.
data:
  people: students.csv
  places: teams.csv
  columns: {person: Student, place: Team, cap: Max, min_size: Min}
  choose_by: Topic  # students rank topics, and a topic may run as several teams

eligible: listed
requires: {Programme: Open to}  # an empty cell is open to all

goals:
  cap: {}
  min_size: {}  # a team has its minimum, or stays closed
  together: {column: Group}  # friends who registered together
  open: {at_most: 3, per: Teacher}
  placed: {}
  choices: {order: worst_first}

levels: [placed, choices]  # most important first
