import os
import subprocess
import sys
from pathlib import Path

from tests.support import ROOT

FROM_THE_WHEEL = """
import sys
sys.path.insert(0, "site")
from rigs.files.shipped import FOLDER
from timberlab.cli import main
print(FOLDER.absolute())
sys.exit(main(["demo"]) or main(["evaluate", "timberlab-demo/pullout-demo.h5", "--out", "de", "--language", "de"]) or main(["validate"]))
"""


def installed(project):
    """As a wheel, into a folder of this test's own."""
    site = Path("site").absolute()
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", Path.cwd()], cwd=project, check=True
    )
    install = ["install", "--quiet", "--no-deps", "--no-index", "--target", site, *Path().glob("*.whl")]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    return site


def test_a_wheel_runs_the_demo_and_the_validation_outside_the_checkout():
    site = installed(ROOT)
    assert {path.name for path in site.iterdir() if "." not in path.name} == {
        "bin",
        "daq",
        "evaluation",
        "rigs",
        "timberlab",
    }
    shown = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", FROM_THE_WHEEL],
        check=True,
        capture_output=True,
        encoding="utf-8",
    ).stdout
    assert shown.startswith(str(site)) and "bond_strength" in shown and "Passed: all" in shown
    assert {".h5", ".json", ".png", ".pdf"} <= {path.suffix for path in Path("timberlab-demo").iterdir()}


def test_the_example_package_passes_its_own_tests():
    example = ROOT / "examples/plugin"
    shown = subprocess.run(
        [sys.executable, "-m", "pytest", "-p", "no:pytest-qt", "-p", "no:cacheprovider", example],
        env={**os.environ, "PYTHONPATH": str(installed(example))},
        capture_output=True,
        text=True,
    )
    assert "2 passed" in shown.stdout, shown.stdout
