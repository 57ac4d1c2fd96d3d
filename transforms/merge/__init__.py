"""From observations to the activity of an inventory: the best figure for each place, year and subject."""
