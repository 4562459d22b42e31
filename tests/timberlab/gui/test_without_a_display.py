import subprocess
import sys

import pytest

from tests.support import write

WITHOUT_QT = """
import sys
sys.modules.update(PySide6=None, pyqtgraph=None)
from timberlab.cli import main
sys.exit(main(sys.argv[1:]))
"""

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


def test_without_a_display_the_window_says_so(cli, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    shown = cli("gui", "--simulate")
    assert shown.code == 1 and "needs a display" in shown.err


def test_a_missing_system_library_is_named(cli, monkeypatch, tmp_path):
    write("PySide6.py", "raise ImportError('libEGL.so.1: cannot open shared object file: No such file')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    shown = cli("gui")
    assert shown.code == 1 and "libEGL.so.1" in shown.err and "apt install" in shown.err


def test_reports_need_no_qt(recording, tmp_path):
    subprocess.run([sys.executable, "-c", WITHOUT_QT, "evaluate", recording, "--out", "."], check=True)
    assert (tmp_path / "P1.pdf").read_bytes().startswith(b"%PDF")
