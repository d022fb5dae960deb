"""Derivations as text, LaTeX, Markdown, HTML, PDF and JSON.

Internal: nothing here is part of the public interface.
"""
