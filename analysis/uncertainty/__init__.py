"""95 % intervals: of one record, of its inputs, and of repeats."""
