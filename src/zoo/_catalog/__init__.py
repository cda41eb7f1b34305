"""Paper folders: their schema, look-up and `load`."""
