"""The science: pure functions of arrays and frames."""
