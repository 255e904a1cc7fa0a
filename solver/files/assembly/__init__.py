"""Makes the two tables of a network as a mapping says, and decides nothing that it could have said."""
