"""Goal programming over any mixed-integer or CP-SAT model, independent of the application.

Callers state goals with `model`, solve them with `levels`, and ask further questions with the
modules beside it. The packages `search` and `solvers` are private to the engine.
"""
