"""A cylinder in steady flow: the wake's frequency, St, δ and the force coefficients."""
