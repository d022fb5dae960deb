"""The theory of a model that a user defines: its closed form, and proofs of what the paper's model has."""
