"""`walleye check`."""
