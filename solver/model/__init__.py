"""What a network is: its columns, their checks, and its numbers as integers."""
