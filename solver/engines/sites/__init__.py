"""Which optional sites to open. Each set of them has its own curve, and a search finds the sets that matter."""
