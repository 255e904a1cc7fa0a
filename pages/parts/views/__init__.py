"""The content of a tab, or of a part of a page."""
