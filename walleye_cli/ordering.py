"""Sort rows by several columns at the speed of one, by packing each row's values into a whole number."""

import numpy as np
import polars as pl

_ROOM, _NARROW, _FEW_WORDS = 2**62, 2**28, 4


def groups(keys: pl.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The order that sorts the rows, nulls first, and the places in that order where a new key starts."""
    packed, size = np.zeros(keys.height, dtype=np.int64), 1
    for column in keys:
        if column.null_count() < len(column):
            codes, count = _codes(column)
            if size * count > _ROOM:
                different, packed = np.unique(packed, return_inverse=True)
                size = len(different)
            packed *= count
            packed += codes
            size *= count
    order, bits = np.arange(keys.height), keys.height.bit_length()
    if size << bits <= _ROOM:
        # Sorting numbers is several times quicker than finding their order, so each carries its own place.
        packed <<= bits
        packed |= order
        packed.sort()
        np.bitwise_and(packed, 2**bits - 1, out=order)
        packed >>= bits
    else:
        order = packed.argsort(kind="stable")
        packed = packed[order]
    return order, np.flatnonzero(np.r_[keys.height > 0, packed[1:] != packed[:-1]])


def _codes(column: pl.Series) -> tuple[np.ndarray, int]:
    """Numbers from 0 that sort as the values do, and how many there can be."""
    if column.dtype == pl.Boolean and not column.has_nulls():
        return column.to_numpy(), 2
    if column.dtype == pl.Int64:
        low, high = column.min(), column.max()
        assert isinstance(low, int) and isinstance(high, int)
        if max(-low, high) < _NARROW:
            filled = column.fill_null(low - 1) if column.has_nulls() else column
            return filled.to_numpy() - (low - 1), high - low + 2
    if column.dtype == pl.String and (words := _few_words(column)):
        codes = np.zeros(len(column), dtype=np.int8)
        for rank, word in enumerate(sorted(words), 1):
            codes += words[word] * np.int8(rank)
        return codes, len(words) + 1
    different = column.unique().sort()
    return different.search_sorted(column, side="left").to_numpy(), len(different)


def _few_words(column: pl.Series) -> dict[str, np.ndarray] | None:
    """Where each word stands, in a column such as sex or fishery. Comparing is far quicker than hashing."""
    left, words = column.is_not_null().to_numpy(), dict[str, np.ndarray]()
    while left.any():
        if len(words) == _FEW_WORDS:
            return None
        word = column[int(left.argmax())]
        words[word] = column.eq_missing(word).to_numpy()
        left = left & ~words[word]
    return words
