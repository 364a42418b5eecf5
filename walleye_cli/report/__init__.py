"""Pages, figures and workbooks, returned as bytes."""
