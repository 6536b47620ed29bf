"""Sweeps: many random markets over a grid of settings."""
