import pytest

import timberlab
from tests.support import values


def test_clt_connection(samples):
    record = timberlab.evaluate(samples / "timber/clt_connection_cyclic.csv", "cyclic")
    names = "peak_load_positive", "slip_at_peak_positive", "peak_load_negative", "slip_at_peak_negative"
    assert values(record, *names) == pytest.approx([51.41, 64.96, -52.46, -64.95])
    assert record["dissipated_energy"] == pytest.approx(28036, abs=0.5)
    # The data's own example counts 5, 5, 5, 3, 3, 3 and 3 cycles, before the last, failing one.
    assert record["cycles"] == 28
    assert {"slip": pytest.approx(64.96, abs=0.01), "load": 51.41} in record.tables["envelope_positive"]
    assert record.warnings == []


def test_a_wall_whose_first_cycles_have_only_a_few_samples(samples):
    record = timberlab.evaluate(
        samples / "timber/wall_cyclic_no_header.csv", "cyclic", load="2 [N]", slip="1 [m]"
    )
    assert values(record, "peak_load", "slip_at_peak") == pytest.approx([90.69545, 181.709 + 3.132], abs=0.1)
