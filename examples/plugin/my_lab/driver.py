"""The amplifier answers `ID?` with its name, and `V2?` with `V2=+01.234567` in mV/V or with `V2=OVER`."""

import re
from functools import cached_property

from pydantic import Field

from timberlab.extending import Conversation, Input, PolledDriver, Reading, Settings, Status


class MyAmpInput(Input):
    channel: int = Field(ge=1, le=4)


class MyAmpDriver(PolledDriver[Settings, MyAmpInput]):
    input_model = MyAmpInput

    @cached_property
    def talk(self) -> Conversation:
        return Conversation(self.link, self.settings.timeout_s, b"ID?\n", re.compile(rb"(MYAMP [ -~]*)\n"))

    def start(self) -> str:
        return self.talk.identify()[1].decode()

    def settle(self) -> None:
        self.talk.settle()

    def poll(self) -> list[Reading]:
        return [self._read(source.channel) for source in self.inputs]

    def _read(self, channel: int) -> Reading:
        reply = re.compile(rb"V%d=([-+]\d\d\.\d{6}|OVER)\n" % channel)
        text = self.talk.ask(b"V%d?\n" % channel, reply)[1]
        return Status.OVERLOAD if text == b"OVER" else float(text)
