"""Two-dimensional Navier–Stokes flow round one fixed cylinder. docs/flow.md has the method."""
