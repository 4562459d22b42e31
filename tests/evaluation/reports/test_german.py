import ast
import re

import pytest

from evaluation.design.catalogue import MODELS
from evaluation.methods import find_method, method_names
from evaluation.reports.language import Language, catalogue, german
from tests.support import ROOT

SYMBOLIC = re.compile(r"_[\w,]+|\b(mean|min|max|sin|cos|tanh?)\b")


def has_words(text):
    return re.search(r"\b[A-Za-z]?[a-z]{3}", SYMBOLIC.sub("", text))


def test_every_declared_text_has_its_german():
    texts = []
    for method in map(find_method, method_names()):
        texts += [method.title, method.procedure, *(p.label for p in method.all_parameters.values())]
        texts += [text for result in method.results for text in (result.label, result.definition)]
    for model in (model for model in MODELS.values() if model.predicts):
        texts += [*(p.label for p in model.parameters), *(limit.text for limit in model.limits)]
        texts += [text for r in model.results if r.name in model.predicts for text in (r.label, r.definition)]
    assert [text for text in texts if has_words(text) and not german(text)] == []


def test_every_reason_warning_and_note_has_its_german():
    known = {english.replace("{=}", "{}") for english in catalogue()}
    missing = []
    for file in (ROOT / "evaluation").rglob("*.py"):
        for call in (
            node for node in ast.walk(ast.parse(file.read_text("utf-8"))) if isinstance(node, ast.Call)
        ):
            if ast.unparse(call.func).split(".")[-1] in ("Undetermined", "warn", "note", "say") and call.args:
                parts = (
                    getattr(call.args[0], "values", call.args[:1])
                    if isinstance(call.args[0], ast.JoinedStr | ast.Constant)
                    else []
                )
                text = "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in parts)
                missing += [text] * bool(has_words(text) and text not in known and not german(text))
    assert missing == []


def test_both_sides_of_an_entry_have_the_same_places():
    assert [e for e, d in catalogue().items() if e.count("{") != d.count("{}")] == []


@pytest.mark.parametrize(
    ("english", "expected"),
    [
        (
            "the peak may be higher: F has a gap from 1.50 s to 2.25 s (timeout)",
            "die Spitzenlast kann höher sein: F hat eine Lücke von 1,50 s bis 2,25 s (keine Antwort)",
        ),
        ("the photo 1.5.jpg is missing", "das Foto 1.5.jpg fehlt"),
        ("Blaß et al. 1996, section 4.5", "Blaß et al. 1996, Abschnitt 4.5"),
        ("a plug-in's own words", "a plug-in's own words"),
    ],
)
def test_numbers_get_commas_and_names_stay(english, expected):
    assert Language("de")(english) == expected
