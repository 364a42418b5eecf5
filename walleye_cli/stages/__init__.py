"""One thin module per stage. Each declares its `TABLES` and a pure `run`."""
