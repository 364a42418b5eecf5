"""Declarations of the columns and tables that several stages share."""
