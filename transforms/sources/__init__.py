"""Readers: each knows a publisher's layout and nothing of emissions."""
