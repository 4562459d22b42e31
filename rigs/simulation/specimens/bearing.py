"""Timber pressed across the grain, and screws pushed in."""

import numpy as np

from rigs.simulation.specimen import Order, Specimen, at_constant_speed


def compression_perp(order: Order) -> Specimen:
    """The worked example of the docs. Each of up to six screws adds a tenth to its strength."""
    scatter = 1.0 if order.row else order.chance().uniform(0.9, 1.1)
    reinforcement = 1 + 0.1 * min(order.parameters.get("screws", 0), 6)
    slip = np.array([0, 0.2, 1.0, 1.6, 3, 6])
    load = scatter * reinforcement * np.array([0, 0.5, 6.5, 8.5, 9.5, 10.5])
    channels = {"F": load, "W1": 1.05 * slip, "W2": 0.95 * slip}
    return Specimen(slip * 30, channels, {"width": 45.0, "length": 70.0, "gauge_length": 90.0})


def screw_push_in(order: Order) -> Specimen:
    """At 14 MPa, Colling's characteristic value, in the worked example; a quarter more on average."""
    entered = {"diameter": 6.0, "bond_length": 100.0, "head_bears": False}
    given = {**entered, **order.parameters}
    parameter = 14.0 if order.row else order.chance().uniform(15.5, 19.5)
    peak = parameter * given["diameter"] * given["bond_length"] / 1000 / (0.75 if given["head_bears"] else 1)
    slip, load = np.array([0, 0.6, 1.1, 1.8, 3.0, 4.5]), peak * np.array([0, 0.6, 0.9, 1.0, 0.85, 0.7])
    return Specimen(at_constant_speed(slip, load, 3.0), {"F": load, "W1": slip}, entered)
