"""Real files of other labs, against the figures of their manifest."""

import json

import pytest


@pytest.mark.parametrize(
    ("name", "peak"), [("instron/german_locale.csv", 61.99374), ("timber/clt_connection_cyclic.csv", 52.46)]
)
def test_peak_load(samples, cli, name, peak):
    record = json.loads(cli("evaluate", samples / name, "--method", "curve", "--json").out)
    assert record["results"]["peak_load"]["value"] == peak
