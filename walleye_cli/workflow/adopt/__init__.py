"""`walleye adopt`."""
