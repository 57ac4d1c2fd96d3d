"""From activity to emissions, keeping the link between them. `docs/architecture.md` has the overview."""
