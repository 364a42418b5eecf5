"""Lakes that are managed as one water. Their records are joined here, so that no later stage knows of chains.

`members.py` checks the list and relabels a table. `records.py` says how each kind's rows are joined, and `cover.py`
how much of a chain a survey covers.
"""
