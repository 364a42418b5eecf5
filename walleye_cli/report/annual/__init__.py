"""The report of the annual assessment."""
