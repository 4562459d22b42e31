"""A frame of the window's plots with 34 channels at 100 Hz: after a minute, after ten hours, and unthinned."""

import os
import pickle
from collections.abc import Callable

import numpy as np
import pyqtgraph as pg
from common import NAMES, best_times, introduce, report
from PySide6.QtWidgets import QApplication

from rigs.running.history import TIME, History
from rigs.running.live import Rows
from timberlab.gui.look import apply_look
from timberlab.gui.plots import ChannelPlot, LoadSlipPlot

RATE_HZ, ROWS_PER_FRAME = 100, 10
MINUTE, TEN_HOURS = 60 * RATE_HZ, 36_000 * RATE_HZ
SHOWN = ["W1", "W2", "W3", "W4"]
SIZE = (680, 440)
CHANCE = np.random.default_rng(1)


def rows(first: int, count: int) -> Rows:
    """Noisy loops of 20 minutes each."""
    times = np.arange(first, first + count) / RATE_HZ
    return Rows(
        times,
        {
            name: (10 + number) * np.sin(2 * np.pi * times / 1200 - number / 20)
            + CHANCE.normal(0, 0.003, count)
            for number, name in enumerate(NAMES)
        },
    )


def our_frame(count: int) -> Callable[[], None]:
    """New rows go in, and the curves are thinned, sent as between the processes, and painted."""
    history, main, side = History(NAMES), LoadSlipPlot(), ChannelPlot()
    for first in range(0, count, MINUTE):
        history.add(rows(first, MINUTE))
    main.begin([], 15)
    side.begin(SHOWN)
    for plot in (main, side):
        plot.resize(*SIZE)
        plot.show()
    new = rows(count, ROWS_PER_FRAME)

    def frame() -> None:
        history.add(new)
        curves = history.curve("W1", "F1"), {name: history.curve(TIME, name) for name in SHOWN}
        loop, over_time = pickle.loads(pickle.dumps(curves))
        main.show_points(loop, (0, 0))
        side.show_points(over_time)
        main.grab(), side.grab()

    return frame


def unthinned_frame() -> Callable[[], None]:
    """With pyqtgraph's fastest pen, one pixel wide."""
    everything, main, side = rows(0, TEN_HOURS), pg.PlotWidget(), pg.PlotWidget()
    values = everything.channels
    curves = [(main.plot(), values["W1"], values["F1"])]
    curves += [(side.plot(), everything.times, values[name]) for name in SHOWN]
    for plot in (main, side):
        plot.resize(*SIZE)
        plot.show()

    def frame() -> None:
        for curve, x, y in curves:
            curve.setData(x, y)
        main.grab(), side.grab()

    return frame


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication([])
    apply_look()
    introduce("One frame: load over slip, and four channels over time")
    early, late, plain = best_times(our_frame(MINUTE), our_frame(TEN_HOURS), unthinned_frame(), rounds=8)
    print(
        f"  after a minute {1e3 * early:.1f} ms, after ten hours {1e3 * late:.1f} ms, all points {1e3 * plain:.0f} ms"
    )
    report("ten hours / one minute", late / early, at_most=1.5)
    report("ten hours / all points", late / plain, at_most=0.2)
