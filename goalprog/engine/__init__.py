"""Goal programming over any mixed-integer model. Nothing here knows of cadets.

Callers state goals with `model`, and use `levels`, `judge`, `conflict` and `export`. The rooms
`search` and `solvers` are the engine's own.
"""
