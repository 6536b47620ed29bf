"""Sweeps: many markets over a grid of settings."""
