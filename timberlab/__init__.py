"""Timber tests from the sensor to the test record.

Each name is imported when it is first used, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rigs.version import __version__ as __version__

if TYPE_CHECKING:
    from timberlab.api import *  # noqa: F403


def __getattr__(name: str) -> Any:
    if name in ("api", "cli", "extending", "gui", "testing") or (name.startswith("_") and name != "__all__"):
        raise AttributeError(name)
    api = import_module("timberlab.api")
    if name == "__all__":
        return [*api.__all__, "__version__"]
    if name not in api.__all__:
        raise AttributeError(f"module 'timberlab' has no attribute '{name}'")
    return getattr(api, name)


def __dir__() -> list[str]:
    return __getattr__("__all__")
