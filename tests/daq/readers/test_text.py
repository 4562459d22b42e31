"""Delimited text as labs and spreadsheets save it."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from daq.errors import DaqError
from daq.readers import ReadOptions, read_tables, text
from evaluation.units import is_unit
from tests.support import write

nan = np.nan


def read(content, encoding="utf-8", **options):
    return read_tables(write("t.csv", content, encoding), is_unit, ReadOptions(**options))


def contents(table):
    return {f"{c.name} [{c.unit}]": [None if v != v else v for v in c.values.tolist()] for c in table.columns}


@given(
    st.lists(st.tuples(*[st.integers(-(10**8), 10**8)] * 2), min_size=3, max_size=30),
    st.sampled_from(
        [("\t", "."), ("\t", ","), (";", "."), (";", ","), (",", "."), (",", ","), ("|", "."), ("  ", ",")]
    ),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    st.sampled_from(["", "Prüfung vom 19.03.2024\n", '"Breite"\t11.4\t"mm"\nLänge: 3\n\n']),
    st.sampled_from(
        [["Prüfkraft [N]", "Weg (µm)"], ["Prüfkraft", "Weg", "N", "µm"], ["Prüfkraft", "Weg", "(N)", "[µm]"]]
    ),
    st.booleans(),
    st.booleans(),
)
def test_any_dialect_gives_the_same_numbers(rows, marks, encoding, end, preamble, headings, grouped, quoted):
    separator, decimal = marks
    swap = str.maketrans(".,", ",.") if decimal == "," else {}
    quoted = quoted or (separator == "," and (grouped or decimal == ","))
    cells = [[format(n / 100, ",.2f" if grouped else ".2f").translate(swap) for n in row] for row in rows]
    lines = [
        separator.join(f'"{cell}"' if quoted else cell for cell in row)
        for row in (headings[:2], headings[2:], *cells)
        if row
    ]
    (table,) = read((preamble + "\n".join(lines) + "\n").replace("\n", end), encoding)
    force, travel = (
        [None if n == -(10**8) else n / 100 for n in column] for column in zip(*rows, strict=True)
    )
    assert contents(table) == {"Prüfkraft [N]": force, "Weg [µm]": travel}


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Siła ściskająca", "cp1250"),
        ("Сила", "cp1251"),
        ("Prüfkraft", "cp850"),
        ("試験力", "cp932"),
        ("Força", "cp1252"),
    ],
)
def test_code_pages(name, encoding):
    assert read(f"{name};s\nkN;mm\n1;2\n3;4\n", encoding)[0].columns[0].name == name


@pytest.mark.parametrize(
    "heading", ["Force [ N ]", "Force/N", "Force / N", "Force in N", "Force_N", "_Force (N)", "Force, N"]
)
def test_a_unit_beside_its_name(heading):
    assert contents(read(f"{heading};x;\n1.5;2;\n2.5;3;\n")[0])["Force [N]"] == [1.5, 2.5]


def test_marks_for_no_value_and_a_transducer_taken_off():
    (table,) = read("F [kN]\tW1 [mm]\n1\t-1000000\t\n2\t0,5\t\nn/a\t---\t\n4\t\t\n")
    assert contents(table) == {"F [kN]": [1, 2, None, 4], "W1 [mm]": [None, 0.5, None, None]}


def test_times_of_day_become_seconds():
    (table,) = read("Uhrzeit;F [kN]\n23:59:59,5;1\n00:00:00,0;2\n00:00:01,0;3\n")
    assert contents(table)["Uhrzeit [s]"] == [0, 0.5, 1.5]


def test_a_summary_below_the_curve_is_no_sample():
    (table,) = read(
        ",Time,Force\n,(s),(kN)\n" + "".join(f",{n},{n / 2}\n" for n in range(9)) + "Max,8,99\nMean,4,2\n"
    )
    assert contents(table)["Force [kN]"][-1] == 4


RAMP = "".join(f"{n};{2 * n}\n" for n in range(8))


@pytest.mark.parametrize(
    "content",
    [
        '"A","","B",""\n"Time","Force","Time","Force"\n"sec","N","sec","N"\n' + "".join(f'"{n}","{2 * n}","{n}","{2 * n}"\n' for n in range(8)) + '"","","8","16"\n',
        f"Specimen;A\nTime [s];Force [N]\n{RAMP}\nSpecimen;B\nTime [s];Force [N]\n{RAMP}8;16\n",
        "Probe;Time [s];Force [N]\n" + "".join(f"{name};{n};{2 * n}\n" for name, count in (("A", 8), ("B", 9)) for n in range(count)),
    ],
    ids=["side by side", "stacked", "labelled"],
)  # fmt: skip
def test_several_specimens(content):
    assert [(t.specimen, t.rows, t.columns[1].values.max()) for t in read(content)] == [
        ("A", 8, 14),
        ("B", 9, 16),
    ]


def test_a_repeated_heading_continues_the_curve_but_a_block_of_extremes_does_not():
    heading = "Time;Force\ns;N\n"
    (table,) = read(f"{heading}7;99\n0;0\n\n{heading}{RAMP}\nAcquisition\n{heading}8;16\n")
    assert contents(table)["Force [N]"] == list(range(0, 17, 2))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("just words\nand more\n", "no table of numbers"),
        ("F [N];s [mm]\n1,234;2,345\n2,468;3,456\n", "'1,234' is ambiguous.*--decimal"),
        ("F [N];s [mm]\n950;1\n1.050;2\n", "'1.050' is ambiguous"),
        (f"t;F\n{RAMP}oops;3\n{RAMP}", "line 10: 'oops' is no number"),
        (f"t;F\n{RAMP}8;16;9;18\n{RAMP}", "line 10 has 4 cells"),
        ("F [kN],s [mm]\n0,5,1,25\n1,5,2,25\n", "4 cells, but the heading has 2"),
        (f"t;F\n{RAMP}8", "truncated: line 10"),
        ("t;F\n" + "".join(f"{n};{n}.250\n" for n in range(20)) + "20;20.2", "truncated"),
        ("t F s\n1 2 3\n4 5 6\n7 9\n1 2 3\n", "line 4 has only 2 of 3"),
        ("1;" * 600_000, "limit"),
        ("1;" * 3000 + "\n", "limit is 2000"),
        ("\0\1\2\3" * 100, "no text"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals_name_the_file_the_place_and_the_cause(content, message):
    with pytest.raises(DaqError, match=f"t.csv.*{message}"):
        read(content)


def test_the_flag_settles_an_ambiguous_comma():
    content = "F [N];s [mm]\n1,234;2,345\n2,468;3,456\n"
    assert [read(content, decimal=mark)[0].columns[0].values[0] for mark in ("comma", "point")] == [
        1.234,
        1234,
    ]


def test_text_in_a_column_of_numbers_is_kept_as_its_problem():
    (table,) = read(f"t;F\n{RAMP}8;OVER\n9;18\n")
    assert [column.problem for column in table.columns] == ["", "line 10, column F: 'OVER' is no number"]


def test_an_oversized_file_is_refused_unread():
    with Path("big.csv").open("wb") as stream:
        stream.truncate(2_000_000_001)
    with pytest.raises(DaqError, match="too large"):
        read_tables(Path("big.csv"), is_unit)
    Path("big.csv").unlink()


@given(
    st.integers(0, 10_000),
    st.sampled_from(["", "\n", "t;F;note\ns;N;\n", "9;;\n", "9;NaN;\n", "9;1.000,5;\n", "9;x;\n"]),
)
def test_the_bulk_parser_agrees_with_the_careful_one(seed, oddity):
    chance = np.random.default_rng(seed)
    lines = [f"{n};{value:.6g};ok\n".replace(".", ",") for n, value in enumerate(chance.normal(0, 1e3, 600))]
    lines.insert(chance.integers(100, 600), oddity)
    content = "t;F;note\ns;N;\n" + "".join(lines)
    careful = read(content)
    with pytest.MonkeyPatch.context() as patch:
        for name, size in (("HEAD_BYTES", 1000), ("PIECE_BYTES", 1500), ("BULK_FROM_BYTES", 0)):
            patch.setattr(text, name, size)
        quick = read(content)
    assert [(contents(t), [c.problem for c in t.columns]) for t in quick] == [
        (contents(t), [c.problem for c in t.columns]) for t in careful
    ]
