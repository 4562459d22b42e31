"""Help on methods and design models, built from their declarations."""

from argparse import Namespace
from collections.abc import Iterable

from evaluation.methods import find_method, method_names
from evaluation.methods.method import Result
from evaluation.parameters import Parameter
from evaluation.reports.wording import parameter_remark
from timberlab.cli.messages import say
from timberlab.cli.tables import print_table


def methods(arguments: Namespace) -> None:
    if not arguments.method:
        print_table(
            ("Method", "Test", "Source"),
            [(m.name, m.title, m.source) for m in map(find_method, method_names())],
        )
        return
    method = find_method(arguments.method)
    say(f"{method.title} ({method.source})\n{method.procedure}\n")
    print_table(("Channel", "Measures"), method.channels.items())
    print_declarations(method.all_parameters.values(), method.results)


def print_declarations(parameters: Iterable[Parameter], results: Iterable[Result]) -> None:
    say("")
    print_table(
        ("Parameter", "Unit", "Meaning", ""),
        [(p.name, p.unit, p.label, parameter_remark(p)) for p in parameters],
    )
    say("")
    print_table(
        ("Result", "Symbol", "Unit", "Definition"),
        [(r.name, r.symbol, r.unit, r.definition) for r in results],
    )
