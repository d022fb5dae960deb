"""The public faces of the symbolic side, above all that they use. Users import them from ``hbvsym``."""
