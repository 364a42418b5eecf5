"""The commands about one lake of a stored run: `sheet`, `whatif` and `explain`."""
