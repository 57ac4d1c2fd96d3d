"""Changing a file that its user also writes in, with nothing of theirs lost."""
