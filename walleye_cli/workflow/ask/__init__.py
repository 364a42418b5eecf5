"""`walleye check --ask`."""
