"""Reports: a list of blocks, laid out as PDF and as HTML from the same figures."""
