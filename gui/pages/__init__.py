"""The pages of the window, one for each part of a lab day."""
