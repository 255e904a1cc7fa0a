"""What solving gives: a frontier and its plans."""
