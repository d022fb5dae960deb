"""One record for each model. Never imports SymPy."""
