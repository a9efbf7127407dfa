"""Design loads from a typed case, with coefficients that are given or were measured."""
