"""Which theorems each generated routine is made from."""
