"""Every setting, declared once with its type, default, range and source."""
