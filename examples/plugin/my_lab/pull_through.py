"""A screw's head pulled through timber."""

from timberlab.extending import Method, Parameter, Result, Worksheet


def head_parameter(max_load: float, head_diameter: float) -> float:
    return 1000 * max_load / head_diameter**2


def evaluate(sheet: Worksheet) -> None:
    curve = sheet.curve()
    sheet.set_peak("max_load", "slip_at_max", curve)
    with sheet.attempt("load_at_2mm"):
        point = curve.at_slip(2.0)
        sheet.set("load_at_2mm", point.load, point)
        sheet.mark("load_at_2mm", point)


METHOD = Method(
    name="pull-through",
    title="Head pull-through test",
    source="our lab's procedure",
    procedure="The screw is pulled until its head has passed into the timber.",
    evaluate=evaluate,
    slips=("W1",),
    channels={"F": "tensile force", "W1": "head against the timber surface"},
    parameters=(Parameter("head_diameter", "Head diameter", "mm", required=True),),
    results=(
        Result("max_load", "F_max", "kN", "Maximum load", "highest load of the test"),
        Result("slip_at_max", "v_max", "mm", "Slip at maximum load", "slip at the maximum load"),
        Result("load_at_2mm", "F_2", "kN", "Load at 2 mm", "load where the slip first reaches 2 mm"),
        Result("f_head", "f_head", "MPa", "Pull-through parameter", "F_max / d_h²", formula=head_parameter),
    ),
    headline=("max_load", "f_head"),
)
