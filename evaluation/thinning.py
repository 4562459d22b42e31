"""Fewer points to draw, without losing a peak."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from evaluation.measurement import Floats


def extreme_rows(columns: Floats, bucket: int) -> NDArray[np.intp]:
    """In each run of `bucket` rows, those at which any column is least or greatest, in their order.

    Runs follow time, not the x axis, so loops keep their shape. A run with a gap keeps one empty row.
    """
    whole = len(columns) // bucket * bucket
    runs = columns[:whole].reshape(-1, bucket, columns.shape[1])
    missing = np.isnan(runs)
    picks = [np.where(missing, np.inf, runs).argmin(axis=1), np.where(missing, -np.inf, runs).argmax(axis=1)]
    if missing.any():
        picks.append(missing.argmax(axis=1))
    rows = np.concatenate(picks, axis=1) + np.arange(0, whole, bucket)[:, None]
    return np.concatenate((np.unique(rows), np.arange(whole, len(columns))))


def thin(x: ArrayLike, y: ArrayLike, most: int = 8000) -> tuple[Floats, Floats]:
    x, y = np.asarray(x, float), np.asarray(y, float)
    if len(x) <= most:
        return x, y
    rows = np.union1d(extreme_rows(np.column_stack((x, y)), 4 * len(x) // most + 1), [0, len(x) - 1])
    return x[rows], y[rows]
