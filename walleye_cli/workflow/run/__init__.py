"""`walleye run`."""
