"""Expected values are published, worked by hand, or come from scipy.stats."""

from math import exp

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from evaluation.errors import Undetermined
from evaluation.statistics import characteristic as rules
from evaluation.statistics.difference import welch_test
from evaluation.statistics.model_factor import model_factor
from evaluation.statistics.power_law import fit_power_law
from evaluation.statistics.summary import summarise

TEN = [18.2, 21.5, 19.8, 23.1, 20.4, 17.6, 22.3, 19.1, 24.0, 20.9]
positive_values = st.lists(st.floats(1, 1000), min_size=3, max_size=60)


@pytest.mark.parametrize(
    ("factor", "lognormal", "normal"),
    [("exact", 16.6438, 16.2991), ("approximate", 16.6698, 16.3314), ("table", 16.6500, 16.3068)],
)
def test_ten_values_by_each_factor(factor, lognormal, normal):
    summary = summarise(TEN, factor=factor)
    assert (summary.mean, summary.sd) == pytest.approx((20.69, 2.087236))
    assert (summary.characteristic, summary.normal) == pytest.approx((lognormal, normal), abs=1e-4)


def test_annex_d():
    assert rules.en1990(TEN) == pytest.approx(16.9563, abs=1e-4)
    assert rules.en1990(TEN, log=False) == pytest.approx(16.6825, abs=1e-4)
    assert rules.en1990([20.0], log=False, known_cov=0.1) == pytest.approx(20 * (1 - 0.231))
    assert [rules.k_n(3), rules.k_n(30, True), rules.k_n(4, for_design=True)] == [3.37, 1.67, 11.40]
    for count in (7, 12, 50, 400):
        assert rules.k_n(count) == pytest.approx(
            stats.t.ppf(0.95, count - 1) * (1 + 1 / count) ** 0.5, abs=0.02
        )


def test_scatter_has_a_floor():
    close = [10.0, 10.1, 9.9, 10.2, 9.8]
    assert (rules.lognormal(close), rules.normal(close)) == pytest.approx((8.8403, 8.7683), abs=1e-4)


def test_the_table_gives_the_larger_factor_between_its_entries():
    assert [rules.k_s(n, "table") for n in (4, 89, 500, 9000)] == [3.15, 1.81, 1.69, 1.69]


def test_non_parametric():
    assert rules.from_percentile(633, 50.5482, 0.161867) == pytest.approx(49.971, abs=1e-3)
    # Of 1 to 50, the 5th percentile lies at rank 2.5; V = 14.5774 / 25.5, k = 41.5 / 21.1.
    assert rules.non_parametric(range(1, 51)) == pytest.approx(
        2.5 * (1 - 1.96682 * 0.571662 / 50**0.5), rel=1e-5
    )


def test_subsamples_of_the_published_bending_chain():
    counts = (89, 90, 79)
    factors = [rules.k_s(count, "approximate") for count in counts]
    logs = ((3.49952, 0.203975), (3.64614, 0.169465), (3.65391, 0.244514))
    strengths = [exp(mean - k * sd) for k, (mean, sd) in zip(factors, logs, strict=True)]
    scatter = ((450.001, 27.0144), (417.320, 25.1203), (447.296, 30.3713))
    densities = [mean - k * sd for k, (mean, sd) in zip(factors, scatter, strict=True)]
    assert strengths + densities == pytest.approx(
        [22.9688, 28.2938, 24.8993, 401.611, 372.332, 392.757], rel=1e-4
    )
    combined = [
        rules.combine_subsamples(strengths, counts, "strength"),
        rules.combine_subsamples([13705.6, 13387.8, 13839.2], counts, "modulus"),
        rules.combine_subsamples(densities, counts, "density"),
    ]
    assert combined == pytest.approx([22.8757, 13492.1, 365.365], rel=1e-4)


def test_model_calibration():
    found = model_factor([10.8, 13.1, 14.2, 17.9, 19.0, 23.5], [10, 12, 14, 16, 18, 20], input_cov=0.10)
    assert found == pytest.approx((1.10028, 0.05023, 0.8994), abs=1e-4)


def test_too_few_values_give_reasons():
    one, two = summarise([5.0]), summarise([5.0, 6.0])
    assert (one.mean, one.sd, two.sd) == (5, None, pytest.approx(0.5**0.5))
    assert two.characteristic is two.fractile_t is None
    assert two.reasons["characteristic"] == "it needs 3 values, and has 2"
    assert "40 values" in summarise(TEN, distribution="non-parametric").reasons["characteristic"]
    assert "above zero" in summarise([-1.0, 2.0, 3.0]).reasons["characteristic"]


@given(positive_values, st.floats(0.01, 100))
def test_a_characteristic_value_follows_the_unit_and_lies_below_the_mean(values, scale):
    summary = summarise(values)
    assert 0 < summary.characteristic < summary.mean
    assert summarise([scale * v for v in reversed(values)]).characteristic == pytest.approx(
        scale * summary.characteristic
    )


def test_welch_agrees_with_scipy():
    other = [25.0, 19.0, 31.0, 27.5]
    expected = stats.ttest_ind(other, TEN, equal_var=False)
    assert welch_test(TEN, other)[1:] == pytest.approx((expected.statistic, expected.df, expected.pvalue))


def test_a_power_law_of_one_factor_agrees_with_scipy():
    chance = np.random.default_rng(1)
    lengths = chance.uniform(80, 600, 4000)
    strengths = 6 * (lengths / 250) ** -0.5 * chance.lognormal(0, 0.15, 4000)
    fit = fit_power_law(strengths, {"bond_length": lengths})
    line = stats.linregress(np.log(lengths / 250), np.log(strengths))
    reach = stats.t.ppf(0.975, 3998) * line.stderr
    assert fit.exponents["bond_length"] == pytest.approx((line.slope, line.slope - reach, line.slope + reach))
    assert (fit.a.value, fit.r_squared) == pytest.approx((exp(line.intercept), line.rvalue**2))
    below = [
        tau < fit.fifth_percentile({"bond_length": x}) for x, tau in zip(lengths, strengths, strict=True)
    ]
    assert np.mean(below) == pytest.approx(0.05, abs=0.007)


def test_factors_that_move_together_cannot_be_fitted():
    with pytest.raises(Undetermined, match="independently"):
        fit_power_law(TEN, {"bond_length": [100, 200] * 5, "diameter": [10, 20] * 5})
