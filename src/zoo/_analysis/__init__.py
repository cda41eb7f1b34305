"""Functions that take a model and say something about it."""
