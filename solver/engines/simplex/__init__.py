"""The paper's Phase II: a network simplex in exact integers, shared by `stepping-stone` and `sweep`."""
