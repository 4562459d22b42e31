"""Everything that users' programs may name. `python -m tests.compatibility.interface` pins what is new."""

import inspect
import json
from dataclasses import fields, is_dataclass
from pathlib import Path

import timberlab
from daq.drivers import DRIVERS
from evaluation.design.catalogue import MODELS
from evaluation.methods import find_method, method_names
from evaluation.series.options import SeriesOptions
from rigs.files import rig_keys
from rigs.files.sensors import Sensor
from timberlab import api, extending, testing
from timberlab.cli.arguments import build_parser

PINNED = Path(__file__).with_name("interface.json")


def arguments(function):
    """`0:file` may be given by position; a `!` marks what must be given."""
    for place, p in enumerate(inspect.signature(function).parameters.values()):
        if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL):
            yield f"{place}:" * (p.kind != p.KEYWORD_ONLY) + p.name + "!" * (p.default is p.empty)


def members(kind):
    own = [field.name for field in fields(kind)] if is_dataclass(kind) else []
    ours = [
        base
        for base in kind.__mro__
        if base.__module__.split(".")[0] in ("daq", "evaluation", "rigs", "timberlab")
    ]
    names = [*own, *(name for base in ours for name in vars(base)), *getattr(kind, "__members__", ())]
    return sorted({name for name in names if not name.startswith(("_", "model_"))})


def keys(*models):
    return [
        name + "!" * field.is_required() for model in models for name, field in model.model_fields.items()
    ]


def interface():
    found = {"shipped rigs": timberlab.shipped_rigs(), "sensor keys": keys(Sensor)}
    for module, names in ((api, api.__all__), (extending, extending.__all__), (testing, ["SimulatedLab"])):
        for name in names:
            thing, title = getattr(module, name), f"{module.__name__.removesuffix('.api')}.{name}"
            found[title] = (
                members(thing)
                if inspect.isclass(thing)
                else arguments(thing)
                if inspect.isfunction(thing)
                else []
            )
    for name in ("Method", "Parameter", "Result", "Specimen"):
        found[f"timberlab.extending.{name}()"] = arguments(getattr(extending, name))
    found["choices"] = [*arguments(api._request), *(field.name for field in fields(SeriesOptions))]
    for name, command in build_parser()._subparsers._group_actions[0].choices.items():
        positional = [
            f"{i}:{a.dest}" + "!" * a.required for i, a in enumerate(command._get_positional_actions())
        ]
        flags = [
            flag + "!" * action.required for action in command._actions for flag in action.option_strings
        ]
        found[f"command {name}"] = positional + flags
    found |= {f"rig {name}": keys(model) for name, model in vars(rig_keys).items() if name.endswith("Keys")}
    for name in DRIVERS.names():
        found[f"driver {name}"] = keys(DRIVERS.load(name).settings_model, DRIVERS.load(name).input_model)
    for kind, entries in (("method", map(find_method, method_names())), ("model", MODELS.values())):
        for entry in entries:
            parameters = entry.all_parameters.values() if kind == "method" else entry.parameters
            found[f"{kind} {entry.name}"] = [f"{x.name}[{x.unit}]" for x in (*parameters, *entry.results)]
    return {name: list(words) for name, words in found.items()}


def pinned():
    return {name: words.split() for name, words in json.loads(PINNED.read_text("utf-8")).items()}


if __name__ == "__main__":
    old, new = pinned(), interface()
    both = {name: " ".join(dict.fromkeys(old.get(name, []) + new.get(name, []))) for name in old | new}
    PINNED.write_text(json.dumps(both, indent=1, ensure_ascii=False) + "\n", "utf-8")
