"""How far the compiled functions are from the reference: where to sample, what to ask, and the errors."""
