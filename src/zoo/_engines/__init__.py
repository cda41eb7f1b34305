"""SBML, values and times in, an array out."""
