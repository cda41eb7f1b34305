"""Claims, their verdicts, and the search for what explains a failure."""
