"""The charts that only the dashboard has."""
