"""Recomputing published values, as evidence that this installation calculates rightly."""

from rigs.validation import carpentry, glued_rods, worked_examples
from rigs.validation.checks import Validation


def validate() -> Validation:
    """The published tables pass through the same reader, methods and statistics as a user's table."""
    return Validation(
        {
            "Pull-out tests (Blaß et al. 1996)": list(glued_rods.pullout()),
            "Notched beams (Blaß et al. 1996)": list(glued_rods.notch()),
            "Curved beams (Blaß et al. 1996)": list(glued_rods.curved_beam()),
            "Hooked scarf joints (Heimeshoff and Köhler 1989)": list(carpentry.hooked_scarf()),
            "Dovetail joints (Heimeshoff and Köhler 1989)": list(carpentry.dovetail()),
            "Step joints (Heimeshoff and Köhler 1989)": list(carpentry.step_joint()),
            "Design models": list(worked_examples.design_models()),
            "Statistics": list(worked_examples.statistics()),
        }
    )
