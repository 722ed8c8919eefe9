"""The goals that any allocation may have. Each Goal class in this folder can be named in a file."""
