"""What a job gives back: its tables, its folder and its report."""
