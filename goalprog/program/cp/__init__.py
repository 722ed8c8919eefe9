"""CP-SAT models, as GoalProgram reads them."""
