"""The plain reader: from a table and its description to preferences. Nothing here guesses."""
