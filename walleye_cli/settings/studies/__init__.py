"""The settings of each study."""
