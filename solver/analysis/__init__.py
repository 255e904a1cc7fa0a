"""Questions asked of a solved frontier."""
