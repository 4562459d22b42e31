"""From a measurement, or from known values, to a record."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from evaluation.density import completed
from evaluation.measurement import Measurement
from evaluation.methods.method import Method
from evaluation.methods.worksheet import Worksheet
from evaluation.parameters import with_defaults
from evaluation.record import Record


def evaluate_measurement(
    method: Method,
    measurement: Measurement,
    parameters: Mapping[str, Any] | None = None,
    overrides: Mapping[str, Any] | None = None,
    specimen: str = "",
) -> Record:
    """`overrides` fix results or parameters; every result that they change keeps its automatic value too."""
    given = method.parse(parameters or {})
    record = _record(_worked(method, measurement, given, {}), specimen)
    if not overrides:
        return record
    automatic = record.results
    record = _record(_worked(method, measurement, given, method.parse_overrides(overrides)), specimen)
    for name, value in record.results.items():
        if name in overrides or value.value != automatic[name].value:
            record.results[name] = replace(value, overridden=True, automatic=automatic[name].value)
    return record


def derive_record(
    method: Method, parameters: Mapping[str, Any], known: Mapping[str, float], specimen: str = ""
) -> Record:
    """The results that follow from `known` ones, with no curve."""
    sheet = _sheet(method, Measurement({}), method.parse(parameters), {})
    for name, value in known.items():
        sheet.set(name, value)
    return replace(_record(sheet, specimen), figures=[])


def _sheet(
    method: Method, measurement: Measurement, given: dict[str, Any], overrides: dict[str, Any]
) -> Worksheet:
    parameters = with_defaults(method.all_parameters.values(), completed(given | overrides))
    return Worksheet(method, measurement, parameters, overrides)


def _worked(
    method: Method, measurement: Measurement, given: dict[str, Any], overrides: dict[str, Any]
) -> Worksheet:
    sheet = _sheet(method, measurement, given, overrides)
    measured = [r.name for r in method.results if not r.formula and r.name not in sheet.parameters]
    with np.errstate(all="ignore"), sheet.attempt(*measured):
        method.evaluate(sheet)
    for parameter in method.missing(sheet.parameters):
        sheet.warn(f"the parameter {parameter.name} is not given; results that need it are missing")
    return sheet


def _record(sheet: Worksheet, specimen: str) -> Record:
    results = {name: sheet.result(name) for name in sheet.method.all_results}
    for value in results.values():
        for warning in value.warnings:
            sheet.warn(warning)
    return Record(
        specimen,
        sheet.method.name,
        dict(sheet.parameters),
        results,
        sheet.warnings,
        sheet.notes,
        sheet.tables,
        sheet.resolution,
        figures=sheet.figures,
    )
