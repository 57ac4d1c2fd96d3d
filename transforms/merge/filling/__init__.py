"""The estimates that close the gaps of a source: its missing years, and the history of a landfill."""
