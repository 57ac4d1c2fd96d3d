"""From what the readers return to the activity of an inventory: territories, defaults, estimates and checks."""
