"""Deciding users' claims: a search for a point where one fails, and a search for a proof of it."""
