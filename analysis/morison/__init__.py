"""Cd, Cm and the lift in oscillating flow. `estimators` has each method."""
