# yaml-language-server: $schema=priorities.schema.json
version: 1
name: Synthetic paper reviews
words: {person: reviewer, place: paper}

# These tables are synthetic. Replace them with your own, or point these lines at yours.
data:
  people: reviewers.csv
  places: papers.csv
  columns: {person: Reviewer, place: Paper, cap: Reviews}
  pairs:
    rank: bids.csv  # 1 for yes, 2 for maybe, 3 for no bid. A conflict of interest has no row

eligible: listed
places_each: {at_least: 2, at_most: {column: Most papers}}

goals:
  cap: {}
  reviews: {count: {}, at_least: {column: Reviews}, hard: true}
  apart: {column: Institute}  # a paper's reviewers are from different institutes
  # A yes has a weight of 100, a maybe 50 and no bid 33. Only the lowest total counts.
  worst_off: {total: weight, per: person, at_least: 160, minimax: true}
  choices: {order: worst_first}

levels: [worst_off, choices]  # most important first
titles: {worst_off: Worst-off reviewer}
