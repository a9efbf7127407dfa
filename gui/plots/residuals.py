"""How far each step of a calibration lies from the fitted line."""

import html

import numpy as np

from ...analysis.result import Result
from .canvas import SYMBOLS, Canvas


class ResidualPlot(Canvas):
    def __init__(self, hint: str) -> None:
        super().__init__(hint)
        self.result = Result()

    def show_result(self, result: Result) -> None:
        self.result = result
        self.redraw()

    def redraw(self) -> None:
        self.clear()
        if "residuals" not in (details := self.result.details):
            return
        units = " or ".join(dict.fromkeys(details["units"]))
        plot = self.add_plot(f"Residual [{units}]", f"Load [{units}]")
        self.add_legend(plot)
        loads, residuals = (np.array(details[key]).T for key in ("loads", "residuals"))
        for index, name in enumerate(details["components"]):
            plot.plot(
                loads[index],
                residuals[index],
                pen=self.colour(index),
                symbol=SYMBOLS[index % len(SYMBOLS)],
                symbolBrush=self.colour(index),
                symbolPen=None,
                symbolSize=7,
                name=html.escape(name),
            )
