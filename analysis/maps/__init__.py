"""A smooth surface through scattered runs, and the runs that would teach it most."""
