"""Choose the reduction that suits a run, and add what is known of the run itself."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...analysis import AnalysisError, Caution, Result
from ...analysis.steady_flow import SMOOTH_STROUHAL
from ..errors import InputError
from ..health import cautions
from ..marks import marks_of
from ..pieces import pieces, whole
from ..provenance import provenance
from ..runfile import Run, open_run
from .oscillating import reduce_oscillating
from .parts import Choices, Reduction, recalibrated
from .sensors import reduce_in_air, reduce_pluck, reduce_steps
from .steady import reduce_steady

_TESTS = {
    **dict.fromkeys(("wind", "tow"), reduce_steady),
    **dict.fromkeys(("oscillation", "waves", "sea"), reduce_oscillating),
    "air": reduce_in_air,
}
_OTHERS = {
    "balance": reduce_steps,
    "gauge": reduce_steps,
    "pluck": reduce_pluck,
    "manual": lambda *_: Reduction(Result()),
}


def reduce_run(run: Run, **choices: Any) -> Result:
    """St, δ and Cd from a steady run, or Cd and Cm from an oscillating one.

    The keywords are the fields of `Choices`, such as `window` and `method`. A run that cannot be
    reduced gives no numbers and the warning `not_reduced`.
    """
    return reduction_of(run, Choices(**choices)).result


def reduce_file(path: Path) -> Result:
    """As `reduce_run`, but a file that cannot be read also gives a warning and not an error."""
    try:
        return reduce_run(open_run(path))
    except InputError as error:
        return Result({}, (Caution("not_reduced", str(error)),), {"file": str(path)})


def reduction_of(run: Run, choices: Choices) -> Reduction:
    """As `reduce_run`, with what a plot needs."""
    run = recalibrated(run, choices.calibration)
    point, window = run.setup.point, choices.window or run.phase("record")
    details: dict[str, Any] = {
        **({"file": str(run.path)} if run.path else {}),
        "status": run.status,
        "simulated": run.setup.simulated,
        "kind": point.kind,
        "specimen": point.specimen.name,
        "diameter": point.specimen.diameter,
        "condition": point.condition,
        **({"point": f"{run.setup.mode} {point.key}"} if run.setup.purpose == "plan" else {}),
        **({"truth": dict(run.truth)} if run.truth else {}),
    }
    try:
        if window is None:
            raise AnalysisError("the run ended before it reached its set point")
        part = run.between(*window)
        details["window"] = list(run.span(part))
        found = (
            _tested(run, part, choices)
            if point.kind in _TESTS
            else _OTHERS[point.kind](run, part, choices)
        )
        doubts = []
    except AnalysisError as error:
        found, doubts = Reduction(Result()), [Caution("not_reduced", f"No result: {error}.")]
    if run.status != "complete" and run.path:
        ending = "was never closed" if run.status == "recording" else f"is marked {run.status}"
        doubts.append(Caution("incomplete", f"The run {ending}. {run.message}".strip()))
    details |= {"provenance": provenance(run.path, choices)} if run.path else {}
    result = found.result.extended(*doubts, **details)
    return replace(found, result=marks_of(run.path).applied_to(result) if run.path else result)


def _tested(run: Run, part: slice, choices: Choices) -> Reduction:
    """Of a long record, the curves are those of the middle piece."""
    point, results, shown = run.setup.point, [], None
    period = point.period or point.specimen.diameter / (SMOOTH_STROUHAL * (point.speed or math.inf))
    parts = pieces(part, period * run.rate)
    for index, own in enumerate(parts):
        found = _TESTS[point.kind](run, own, choices)
        results.append(found.result.extended(*cautions(run, own)))
        shown = replace(found, part=own) if index == len(parts) // 2 else shown
    assert shown is not None
    return replace(shown, result=whole(results))
