"""From a plan's points to the motions that make them."""
