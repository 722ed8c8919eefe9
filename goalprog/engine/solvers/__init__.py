"""The solvers, each behind one interface, and how far to believe them."""
