# yaml-language-server: $schema=priorities.schema.json
version: 1
name: Synthetic course seats
words: {person: student, place: section}

# These tables are synthetic. Replace them with your own, or point these lines at yours.
data:
  people: students.csv
  places: sections.csv
  columns: {person: Student, place: Section, cap: Seats}
  pairs:
    weight: ratings.csv  # from 1 to 7. A section without a rating is not wanted

eligible: listed
places_each: {column: Courses}

goals:
  cap: {}
  clash: {same: Course, days: Days, start: Start, end: End}
  placed: {}  # a student may get fewer than they asked for
  guarantee: {choice: 2}  # each gets one of their two favourite courses
  preference_order: {reward: 1}

levels: [placed, guarantee, preference_order]  # most important first
