"""Commands and terminal output. No science and no file formats."""
