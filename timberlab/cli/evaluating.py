"""The commands that make and correct records."""

from argparse import Namespace
from pathlib import Path

from daq.readers import ReadOptions
from evaluation.reports.wording import amendment_text
from rigs.errors import USER_ERRORS
from rigs.records import amending
from rigs.records.evaluating import evaluate_file
from rigs.records.request import Request
from rigs.records.saving import save_record
from rigs.sources.columns import ColumnChoice
from timberlab.cli.messages import fail, say, tell
from timberlab.cli.tables import print_record


def evaluate(arguments: Namespace) -> int:
    columns = ColumnChoice(
        arguments.load, tuple(arguments.slip), arguments.time, dict(arguments.channel), dict(arguments.unit)
    )
    options = ReadOptions(arguments.encoding, arguments.separator, arguments.decimal)
    request = Request(
        arguments.method,
        dict(arguments.set),
        columns,
        options,
        dict(arguments.override),
        arguments.reason,
        arguments.who,
    )
    failed = False
    for file in arguments.files:
        try:
            for record in evaluate_file(Path(file), request):
                if arguments.json:
                    say(record.to_json())
                else:
                    print_record(record)
                if arguments.out:
                    tell("Saved: " + ", ".join(map(str, save_record(record, arguments.out))))
        except USER_ERRORS as error:
            fail(str(error))
            failed = True
    return int(failed)


def amend(arguments: Namespace) -> None:
    amendments = amending.amend(
        arguments.file,
        arguments.reason,
        dict(arguments.set),
        calibrations=dict(arguments.calibration),
        overrides=dict(arguments.override),
        who=arguments.who,
    )
    for amendment in amendments:
        say(f"Amendment: {amendment_text(vars(amendment))}")
