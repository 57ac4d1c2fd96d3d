"""What has changed: since the base year, and since the previous run."""
