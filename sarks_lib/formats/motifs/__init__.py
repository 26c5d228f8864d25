"""Motif files and databases."""
