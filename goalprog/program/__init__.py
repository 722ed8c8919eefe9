"""Goal programming over a model that the user built with MPSolver or CP-SAT."""
