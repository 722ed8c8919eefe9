"""The solvers behind one interface, and the rules for when their bounds can be trusted."""
