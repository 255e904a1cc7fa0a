"""Questions that take another solve to answer: of failures, of growth and of capacity."""
