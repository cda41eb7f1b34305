"""Bytes to plain values and back: SBML, Antimony, SED-ML, OMEX, tables."""
