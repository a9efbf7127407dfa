"""Wave theories, and what gauges show of a sea."""
