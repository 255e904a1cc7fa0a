"""What one browser tab holds, and how the user's input reaches it."""
