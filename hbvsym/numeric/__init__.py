"""The model in numbers: rounds, inverses, counts and attribution. Never imports SymPy.

Internal: nothing here is part of the public interface.
"""
