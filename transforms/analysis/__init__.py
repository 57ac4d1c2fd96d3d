"""Tables computed from the emissions of a run."""
