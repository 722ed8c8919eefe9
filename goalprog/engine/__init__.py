"""Goal programming over any mixed-integer or CP-SAT model. Nothing here knows of cadets.

Callers state goals with `model`, solve them with `levels`, and ask further questions with the
modules beside it. The rooms `search` and `solvers` are the engine's own.
"""
