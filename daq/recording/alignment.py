"""All channels in engineering units on one time base."""

from collections.abc import Mapping

import numpy as np

from daq.recording.formula import Formula
from daq.recording.header import Header
from daq.samples import Block, Codes, Floats, Status

_SAME_MOMENT_S = 1e-9


def align(header: Header, blocks: Mapping[str, Block]) -> dict[str, tuple[Floats, Codes]]:
    """Values and status of every channel at the times of `header.time_base`.

    A value between two samples needs both. Acquisition marks every gap with empty rows, so none is bridged.
    """
    times = blocks[header.time_base].times
    channels = {channel.name: channel for channel in header.channels}
    aligned: dict[str, tuple[Floats, Codes]] = {}
    for instrument, names in header.columns.items():
        block = blocks[instrument]
        raw, codes = np.ascontiguousarray(block.values.T), np.ascontiguousarray(block.status.T)
        values = [channels[name].convert(column) for name, column in zip(names, raw, strict=True)]
        if instrument != header.time_base:
            resampled, codes = _resample(block.times, np.array(values), codes, times)
            values = list(resampled)
        aligned.update(zip(names, zip(values, codes, strict=True), strict=True))
    for channel in header.channels:
        if channel.formula:
            formula = Formula(channel.formula)
            result = formula({name: aligned[name][0] for name in formula.channels})
            status = np.stack([aligned[name][1] for name in formula.channels]).max(axis=0)
            status[np.isnan(result) & (status == 0)] = Status.NO_VALUE
            result[status != 0] = np.nan
            aligned[channel.name] = result, status
    return {channel.name: aligned[channel.name] for channel in header.channels}


def _resample(own: Floats, values: Floats, status: Codes, times: Floats) -> tuple[Floats, Codes]:
    shape = (len(values), len(times))
    if not len(own):
        return np.full(shape, np.nan), np.full(shape, Status.NOT_SAMPLED, np.uint8)
    left = np.searchsorted(own, times + _SAME_MOMENT_S, side="right") - 1
    right = np.searchsorted(own, times - _SAME_MOMENT_S, side="left")
    outside = (left < 0) | (right >= len(own))
    left, right = np.clip(left, 0, len(own) - 1), np.clip(right, 0, len(own) - 1)
    span = own[right] - own[left]
    share = np.divide(times - own[left], span, out=np.zeros(len(times)), where=span > 0)
    codes = np.where(status[:, left] != 0, status[:, left], status[:, right])
    codes[:, outside] = Status.NOT_SAMPLED
    result = values[:, left] + share * (values[:, right] - values[:, left])
    result[codes != 0] = np.nan
    return result, codes
