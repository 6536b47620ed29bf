"""Presentation: text, plots, the dashboard and the command line."""
