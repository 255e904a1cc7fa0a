"""What the pages share. Pages draw; the mathematics is in `solver`."""
