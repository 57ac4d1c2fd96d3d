"""Where a figure or a factor comes from."""
