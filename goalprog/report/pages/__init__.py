"""The HTML reports: single files that fetch nothing."""
