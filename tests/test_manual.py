"""Each page is followed from top to bottom in an empty folder, as a reader would."""

import re
import runpy
import shlex
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

import timberlab
from daq.drivers import DRIVERS
from rigs.files import rig_keys
from rigs.files.sensors import Sensor
from tests.support import ROOT, free_port, start, write
from timberlab.cli.arguments import build_parser

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return (ROOT / "docs" / page).read_text("utf-8")


def commands(block):
    words = (shlex.split(line, comments=True) for line in block.splitlines())
    return [line[1:] for line in words if line[:1] == ["timberlab"]]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "timberlab " in text_of(page)], ids=lambda page: page.name
)
def test_a_page_can_be_followed(page, cli):
    text, printed = text_of(page).replace(":5020", f":{free_port()}"), []
    with ExitStack() as second_terminal:
        for kind, block in re.findall(r"^```(\w+)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
            if kind in ("toml", "csv"):
                name, content = block.removeprefix("# ").split("\n", 1)
                Path(name).parent.mkdir(exist_ok=True)
                write(name, content)
            elif kind == "python":
                runpy.run_path(str(write("example.py", block)))
            elif kind == "output":
                assert {" ".join(line.split()) for line in block.splitlines()} <= set(printed)
            for command in commands(block) if kind in ("sh", "console") else ():
                if kind == "console":
                    assert build_parser().parse_args(command).handler
                elif command[0] == "simulate":
                    server = second_terminal.enter_context(start(*command))
                    second_terminal.callback(server.terminate)
                    assert "amp:" in server.stdout.readline()
                else:
                    time.sleep(
                        0.5 * (command[0] == "run")
                    )  # for `simulate` to notice that the last test is over
                    shown = cli(*command)
                    assert shown.code == 0, (command, shown.err)
                    printed += [" ".join(line.split()) for line in shown.out.splitlines()]
    if page.name == "first-test.md":
        series = timberlab.series("rods")
        assert len({record["max_load"] for record in series.specimens}) == 3 and series.simulated
        assert {r.test["events"][-1]["text"] for r in series.specimens} == {"the specimen has broken"}
        assert (
            Path("reports/series.pdf").exists() and series.groups[0].statistics["max_load"].characteristic > 0
        )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", text_of(page)):
        assert (page.parent / target).exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(page.parent / target), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
    assert page.name == "README.md" or f"docs/{page.name}" in text_of(PAGES[0])


def test_the_reference_pages_are_current():
    for name, text in runpy.run_path(str(ROOT / "docs/write_reference.py"))["pages"]().items():
        assert text_of(name) == text, "run docs/write_reference.py"


def test_every_key_and_public_name_is_in_the_manual():
    drivers = [DRIVERS.load(name) for name in DRIVERS.names()]
    of_rigs = [Sensor, *(model for name, model in vars(rig_keys).items() if name.endswith("Keys"))]
    of_drivers = [model for driver in drivers for model in (driver.settings_model, driver.input_model)]
    for page, names in {
        "rigs-and-sensors.md": [key for model in of_rigs for key in model.model_fields],
        "instruments.md": [*DRIVERS.names(), *(key for model in of_drivers for key in model.model_fields)],
        "python.md": [name for name in timberlab.__all__ if name != "__version__"],
    }.items():
        assert [name for name in names if not re.search(rf"`\[?{name}[`\].]", text_of(page))] == []
