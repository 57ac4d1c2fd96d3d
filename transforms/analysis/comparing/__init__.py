"""What others say of the same place: another run, an official total or a publication."""
