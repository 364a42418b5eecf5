"""Fingerprints, the Parquet store, locks, publishing and history. Knows nothing of fish."""
