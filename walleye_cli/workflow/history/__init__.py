"""`walleye history` and `walleye diff`."""
