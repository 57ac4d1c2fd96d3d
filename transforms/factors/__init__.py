"""The factor library: loading it and matching its rows to activity."""
