"""Reading and writing users' spreadsheets.

Internal: nothing here is part of the public interface.
"""
