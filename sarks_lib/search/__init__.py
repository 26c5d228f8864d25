"""Suffix array kernel smoothing: from scored sequences to significant k-mers."""
