"""Models of the tables and of `inventory.toml`, units and vocabularies."""
