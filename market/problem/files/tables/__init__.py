"""Preferences in tables: bytes, then a grid of cells, then a layout, then a market."""
