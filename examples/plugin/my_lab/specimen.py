"""What the sensors feel in a simulated pull-through test."""

import numpy as np

from timberlab.extending import Order, Specimen


def screw_head(order: Order) -> Specimen:
    slip, load = np.array([0, 1, 3, 5, 7]), np.array([0, 2, 4, 4.5, 0.2])
    return Specimen(time=4.0 * slip, channels={"F": load, "W1": slip}, parameters={"head_diameter": 15})
