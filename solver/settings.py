"""What solving can be told. It stands apart so that the command line's help need not load the solver."""

ENGINES = ("auto", "cbc", "stepping-stone", "sweep")
TIME_LIMIT = 60  # seconds, for the search among optional sites
