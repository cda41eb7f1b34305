"""The immutable `Model`."""
