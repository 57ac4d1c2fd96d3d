"""The documents that people hand in, made from a stored run."""
