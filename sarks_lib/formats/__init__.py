"""File formats. Each has its reader and its writer side by side."""
