"""Results in words, tables and charts, the same for the command line as for the pages."""
