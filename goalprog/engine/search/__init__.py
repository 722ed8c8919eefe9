"""Finding the best point of one pass, and a bound that proves it."""
