"""A cylinder that oscillates across a current."""
