"""Problem sheets."""
