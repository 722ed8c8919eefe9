"""The solution methods, which turn priorities and an instance into an assignment."""
