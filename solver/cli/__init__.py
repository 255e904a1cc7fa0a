"""The `freightfront` command."""
