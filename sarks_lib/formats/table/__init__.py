"""Tables: delimited text and workbooks as users have them, and our own tab-separated files."""
