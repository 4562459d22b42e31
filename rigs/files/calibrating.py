"""Writing a sensor's new calibration into the register."""

from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
import tomlkit
from tomlkit.items import InlineTable

from daq.errors import cause
from daq.recording.calibration import Calibration
from daq.recording.files import create_exclusively, replacing
from daq.recording.header import Channel
from evaluation.errors import nearest
from evaluation.reports.file_names import free_stem
from evaluation.units import factor_to
from rigs.errors import TimberlabError, reported
from rigs.files import shipped
from rigs.files.rig import Rig
from rigs.files.rig_reader import load_rig
from rigs.files.sensors import SIMULATED_CERTIFICATE, read_register
from rigs.files.toml_file import read_toml

Point = tuple[float, float]
MOST_POINTS = 1000
VALID_DAYS = 365


class Calibrated(NamedTuple):
    sensor: str
    register: Path
    backups: list[Path]
    nonlinearity: float
    """The points' largest distance from their best straight line, in % of their span."""


def channel_to_calibrate(rig: Rig, name: str) -> Channel:
    measured = {channel.name: channel for channel in rig.channels if channel.instrument}
    if name not in measured:
        raise TimberlabError(f"{rig.path} has no measured channel '{name}'. {nearest(name, measured)}")
    if shipped.is_shipped(rig.register):
        raise TimberlabError(
            "a shipped rig's register is not changed; `timberlab init DIR` makes a copy of your own"
        )
    return measured[name]


def nonlinearity(points: Sequence[Point]) -> float:
    """Also refuses points that make no calibration."""
    if not 2 <= len(points) <= MOST_POINTS:
        raise TimberlabError(f"a calibration needs 2 to {MOST_POINTS} points")
    raw, values = np.transpose(Calibration(points=tuple(points)).points)
    line = np.polynomial.Polynomial.fit(raw, values, 1)
    return round(float(100 * np.abs(line(raw) - values).max() / np.ptp(values)), 9)


@reported()
def calibrate(
    rig: str | Path | Rig,
    channel: str,
    points: Sequence[Point],
    *,
    sensor: str = "",
    due: date | None = None,
    certificate: str = "",
    simulated: bool = False,
) -> Calibrated:
    """Store pairs of raw value and true value, in the channel's unit, dated today. The old file is kept beside it.

    A channel without a sensor gets a new entry, named `sensor` or else like the channel.
    """
    rig = load_rig(rig)
    measured, deviation, today = channel_to_calibrate(rig, channel), nonlinearity(points), date.today()
    if due and due < today:
        raise TimberlabError(f"the due date {due} has passed")
    known = measured.sensor.get("id")
    name, unit = known or sensor or channel, measured.sensor.get("unit", measured.unit)
    if sensor not in ("", name):
        raise TimberlabError(
            f"channel {channel} has the sensor '{name}'; to give it another, edit {rig.path}"
        )
    exists = rig.register.exists()
    if not known and exists and name in read_register(rig.register):
        raise TimberlabError(f"{rig.register} has a sensor '{name}' already; choose another id with --sensor")

    register = tomlkit.parse(read_toml(rig.register)[0] if exists else "")
    sensors = register.setdefault("sensors", tomlkit.table(is_super_table=True))
    entry = sensors.setdefault(name, {"unit": unit})
    for key in ("factor", "offset", "certificate"):
        entry.pop(key, None)
    to_unit = factor_to(unit, measured.unit) or 1.0
    entry["points"] = [
        [float(f"{raw:.9g}"), float(f"{value * to_unit:.9g}")] for raw, value in sorted(points)
    ]
    entry["calibrated"], entry["due"] = today, due or today + timedelta(VALID_DAYS)
    if simulated or certificate:
        entry["certificate"] = SIMULATED_CERTIFICATE if simulated else certificate
    changed = {rig.register: register} | ({} if known else {rig.path: _with_sensor(rig, measured, name)})
    backups = [
        backup for path, document in changed.items() if (backup := _rewrite(path, tomlkit.dumps(document)))
    ]
    return Calibrated(name, rig.register, backups, deviation)


def _with_sensor(rig: Rig, channel: Channel, sensor: str) -> tomlkit.TOMLDocument:
    document = tomlkit.parse(read_toml(rig.path)[0])
    table = document.setdefault("channels", {})[channel.name]
    factor = factor_to(channel.unit, str(table.pop("unit"))) or 1.0
    for key in ("scale", "offset"):
        table.pop(key, None)
    for key in ("alarm_below", "alarm_above"):  # they were in the unit that is given up
        if key in table and factor != 1:
            table[key] = table[key] * factor
    table["sensor"] = sensor
    if isinstance(table, InlineTable):  # anew, because removed keys leave their spaces behind
        document.setdefault("channels", {})[channel.name] = tidy = tomlkit.inline_table()
        tidy.update(table.unwrap())
    return document


def _rewrite(path: Path, text: str) -> Path | None:
    backup = None
    try:
        if path.exists():
            backup = path.with_name(free_stem(path.parent, f"{path.name}.{date.today()}", (".bak",)) + ".bak")
            create_exclusively(backup, path.read_bytes())
        with replacing(path) as scratch:
            scratch.write_text(text, "utf-8")
    except OSError as error:
        raise TimberlabError(f"cannot write {path}: {cause(error)}") from error
    return backup
