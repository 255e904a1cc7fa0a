"""From sheets to the tables on them."""
