"""Says what each table and column is, or asks. Values come first; header words name measures and break ties."""
