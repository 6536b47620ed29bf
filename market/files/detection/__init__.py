"""Proposing descriptions of tables, choosing one, and checking that it explains the file."""
