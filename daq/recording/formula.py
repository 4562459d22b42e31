"""Arithmetic on channels. The text is parsed and walked, never executed."""

import ast
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import numpy as np

from daq.errors import DaqError
from daq.samples import Floats

MAX_LENGTH = 1000
MAX_DEPTH = 100

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_OF_ONE: dict[str, Callable[..., Any]] = {
    "abs": np.abs,
    "sqrt": np.sqrt,
    "sin": lambda degrees: np.sin(np.radians(degrees)),
    "cos": lambda degrees: np.cos(np.radians(degrees)),
}
_OF_MANY: dict[str, Callable[..., Any]] = {
    "mean": lambda *values: sum(values) / len(values),
    "sum": lambda *values: sum(values),
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
}
_FUNCTIONS = _OF_ONE | _OF_MANY


class Formula:
    def __init__(self, text: str) -> None:
        if len(text) > MAX_LENGTH:
            raise DaqError(f"a formula may have {MAX_LENGTH} characters at most")
        try:
            self._tree = ast.parse(text.strip(), mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
            raise DaqError(f"'{text}' is no formula: {getattr(error, 'msg', error)}") from None
        self.channels: list[str] = []
        self.keeps_unit = True
        """False once channels are multiplied, divided or raised to a power."""
        if not self._check(self._tree, 0):
            raise DaqError(f"'{text}' uses no channel")

    def __call__(self, channels: Mapping[str, Floats]) -> Floats:
        with np.errstate(all="ignore"):
            result = np.asarray(_value(self._tree, channels), np.float64)
        return np.where(np.isfinite(result), result, np.nan)

    def _check(self, node: ast.expr, depth: int) -> bool:
        """Refuse anything but arithmetic. Returns whether `node` depends on a channel."""
        if depth > MAX_DEPTH:
            raise DaqError(f"a formula may be nested {MAX_DEPTH} levels deep at most")
        match node:
            case ast.Constant(value=int() | float() as number) if abs(number) < 1e300:
                return False
            case ast.Name(id=name):
                if name not in self.channels:
                    self.channels.append(name)
                return True
            case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
                return self._check(operand, depth + 1)
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                a, b = self._check(left, depth + 1), self._check(right, depth + 1)
                if {ast.Mult: a and b, ast.Div: b, ast.Pow: a or b}.get(type(op)):
                    self.keeps_unit = False
                return a or b
            case ast.Call(func=ast.Name(id=name), args=args, keywords=[]) if (name in _OF_MANY and args) or (
                name in _OF_ONE and len(args) == 1
            ):
                varies = sum(self._check(argument, depth + 1) for argument in args) > 0
                if varies and name in ("sqrt", "sin", "cos"):
                    self.keeps_unit = False
                return varies
        raise DaqError(
            f"'{ast.unparse(node)}' is not allowed; a formula has channels, numbers, + - * / ** "
            f"and the functions {', '.join(_FUNCTIONS)}"
        )


def _value(node: Any, channels: Mapping[str, Floats]) -> Any:
    match node:
        case ast.Constant():
            return float(node.value)  # type: ignore[arg-type]
        case ast.Name():
            return channels[node.id]
        case ast.UnaryOp():
            return _OPERATORS[type(node.op)](_value(node.operand, channels))
        case ast.BinOp():
            return _OPERATORS[type(node.op)](_value(node.left, channels), _value(node.right, channels))
    return _FUNCTIONS[node.func.id](*(_value(argument, channels) for argument in node.args))
