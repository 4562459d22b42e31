"""One module per test method."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points

from evaluation.errors import EvaluationError, nearest
from evaluation.methods.method import Method

_GROUP = "timberlab.methods"
_BUILT_IN = (
    "pullout",
    "notch",
    "curved-beam",
    "joint",
    "hooked-scarf",
    "dovetail",
    "step-joint",
    "compression-perp",
    "screw-push-in",
    "bending",
    "cyclic",
    "curve",
)


def method_names() -> list[str]:
    return [*_BUILT_IN, *sorted(entry_points(group=_GROUP).names - set(_BUILT_IN))]


@cache
def find_method(name: str) -> Method:
    if name in _BUILT_IN:
        return EntryPoint(name, f"{__name__}.{name.replace('-', '_')}:METHOD", _GROUP).load()
    for entry in entry_points(group=_GROUP, name=name):
        try:
            return entry.load()
        except Exception as error:
            raise EvaluationError(f"the method '{name}' ({entry.value}) cannot be loaded: {error}") from error
    raise EvaluationError(f"there is no method '{name}'. {nearest(name, method_names())}")


@cache
def declared_method(name: str) -> Method | None:
    """A table may have no method, and a saved record may name one that is not installed here."""
    try:
        return find_method(name) if name else None
    except EvaluationError:
        return None
