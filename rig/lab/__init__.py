"""A lab folder: opening, making and editing it, and its locks, calibrations and marks."""
