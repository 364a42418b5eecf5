"""Tests of what a row means, for files whose headers are all known.

`meaning.py` is the mechanism, and `shapes.py` has the general tests that most others are made from. Every other module
here lists, in `MEANINGS`, those of one family of inputs.
"""
