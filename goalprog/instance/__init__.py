"""The data of a problem: people, places, and tables of values for person-place pairs."""
