"""The same activity, given twice. Two rows overlap when one contains the other."""
