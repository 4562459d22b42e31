"""What a line must look like, and the values in it."""

import re
from collections.abc import Sequence
from functools import reduce
from operator import xor
from typing import Literal

from pydantic import Field

from daq.drivers.driver import Input, Settings
from daq.errors import DaqError, ReplyError
from daq.samples import Reading, Status


class LineKeys(Settings):
    request: str = ""
    """Without one, the instrument sends by itself."""
    request_end: str = "\r\n"
    separator: str = Field(default=",", min_length=1)
    decimal: Literal[".", ","] = "."
    fields: int | None = Field(default=None, ge=1, le=1000)
    """By default, as many as the first lines have."""
    length: int | None = Field(default=None, ge=1, le=4000)
    checksum: Literal["none", "xor"] = "none"
    overload: tuple[str, ...] = ()
    sensor_break: tuple[str, ...] = ()


class LineInput(Input):
    field: int = Field(default=1, ge=1, le=1000)


class LineFormat:
    def __init__(self, keys: LineKeys, inputs: Sequence[LineInput]) -> None:
        if keys.separator == keys.decimal:
            raise DaqError("separator and decimal must differ")
        self.fields = keys.fields
        self._keys = keys
        self._wanted = [source.field for source in inputs]
        # A label before the number and a unit after it are passed over: "F=+ 12.5 kN".
        number = rf"\d+(?:[{keys.decimal}]\d+)?(?:[eE][-+]?\d+)?"
        self._value = re.compile(rf"(?:\w+ *[=:] *)?([-+]?) *({number}) *(?:[A-Za-z%][A-Za-z/]*)?")

    def split(self, line: bytes) -> list[str]:
        keys = self._keys
        text = line.decode("latin-1").strip("\x02\x03")
        if not (text.isascii() and text.replace("\t", " ").isprintable()) or len(line) != (
            keys.length or len(line)
        ):
            raise ReplyError(f"damaged line: {line[:60]!r}")
        if keys.checksum == "xor":
            text, _, given = text.removeprefix("$").rpartition("*")
            if not text or given != f"{reduce(xor, text.encode()):02X}":
                raise ReplyError(f"wrong checksum in {line[:60]!r}")
        return [field.strip() for field in text.split(None if keys.separator == " " else keys.separator)]

    def readings(self, line: bytes) -> list[Reading]:
        fields = self.split(line)
        if len(fields) == 1 and (flag := self._flag(fields[0])):
            return [flag] * len(self._wanted)
        if len(fields) != (self.fields or len(fields)) or len(fields) < max(self._wanted):
            raise ReplyError(
                f"a line has {len(fields)} fields, not {max(self.fields or 0, *self._wanted)}: {line[:60]!r}"
            )
        return [self._reading(fields[number - 1]) for number in self._wanted]

    def _flag(self, field: str) -> Status | None:
        if field in self._keys.overload:
            return Status.OVERLOAD
        return Status.SENSOR_BREAK if field in self._keys.sensor_break else None

    def _reading(self, field: str) -> Reading:
        if flag := self._flag(field):
            return flag
        if not (match := self._value.fullmatch(field)):
            raise ReplyError(f"'{field[:40]}' is no number")
        return float(match[1] + match[2].replace(",", "."))
