"""The commands that make a data folder: `init`, `demo` and `simulate`."""
