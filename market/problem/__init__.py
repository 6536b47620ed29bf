"""The problem: markets, how they are drawn, and the files that hold them."""
