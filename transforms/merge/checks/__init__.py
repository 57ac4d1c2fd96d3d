"""Figures that are well formed and still look wrong. They can be judged only once each is counted once."""
