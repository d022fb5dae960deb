"""Generated kernels, array handling, back ends and inverses. Never imports SymPy.

Internal: nothing here is part of the public interface.
"""
