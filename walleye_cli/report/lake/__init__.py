"""One lake: its printed sheet, and its place in the annual report."""
