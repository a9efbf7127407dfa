"""Any sampled signal: its spectrum, lines, crossings, derivatives and steady part."""
