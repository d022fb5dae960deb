"""Theorems as source: lambdify for Python, SymPy's printers for other languages.

Internal: nothing here is part of the public interface.
"""
