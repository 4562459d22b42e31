"""Calibrating a model on tests, after EN 1990 D.8. All of it is unconfirmed."""

from collections.abc import Sequence
from math import exp, expm1, log1p, sqrt
from typing import NamedTuple

import numpy as np

from evaluation.statistics.characteristic import k_n, logarithms, mean_and_sd


class ModelFactor(NamedTuple):
    b: float
    V_delta: float
    characteristic_factor: float
    """r_k over the model's value at mean inputs."""


def model_factor(tested: Sequence[float], predicted: Sequence[float], input_cov: float = 0.0) -> ModelFactor:
    """b = Σ r_e r_t / Σ r_t², and the scatter of ln(r_e / (b r_t)). `input_cov` is V_rt."""
    factor = k_n(len(tested)) if len(tested) < 100 else 1.64
    b = float(np.dot(tested, predicted) / np.dot(predicted, predicted))
    _, of_errors = mean_and_sd(logarithms(np.divide(tested, predicted).tolist()))
    of_inputs = sqrt(log1p(input_cov**2))
    total = sqrt(of_errors**2 + of_inputs**2)
    reduction = (1.64 * of_inputs**2 + factor * of_errors**2) / total + total**2 / 2 if total else 0.0
    return ModelFactor(b, sqrt(expm1(min(of_errors**2, 100))), b * exp(-reduction))
