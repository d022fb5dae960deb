"""Formula (1), its variants and their theorems; users' own sums and claims.

Internal: nothing here is part of the public interface.
"""
