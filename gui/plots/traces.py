"""Signals against time, one above another."""

from typing import Any

from ...rig.pictures import Trace
from .canvas import Canvas

_MOST = 6


class TracePlots(Canvas):
    def __init__(self, hint: str) -> None:
        super().__init__(hint)
        self.traces: dict[str, Trace] = {}
        self._curves: dict[tuple[str, str], Any] = {}

    def show_traces(self, traces: dict[str, Trace]) -> None:
        self.traces = dict(list(traces.items())[:_MOST])
        self.redraw()

    def redraw(self) -> None:
        keys = [(name, trace.unit) for name, trace in self.traces.items()]
        if keys != list(self._curves) or not self.plots:
            self.clear()
            self._curves = {
                key: self._add(index, key, key == keys[-1]) for index, key in enumerate(keys)
            }
        for curve, trace in zip(self._curves.values(), self.traces.values(), strict=True):
            curve.setData(trace.time, trace.values, skipFiniteCheck=True)
        times = [trace.time for trace in self.traces.values() if trace.time.size > 1]
        for plot in self.plots if times else ():
            plot.setXRange(times[0][0], times[0][-1], padding=0)

    def _add(self, index: int, key: tuple[str, str], last: bool) -> Any:
        plot = self.add_plot("{} [{}]".format(*key), "Time [s]" if last else "", row=index)
        plot.getAxis("left").setWidth(68)
        plot.getAxis("bottom").setStyle(showValues=last)
        plot.setMouseEnabled(x=False, y=False)
        plot.hideButtons()
        return plot.plot(pen=self.colour(0))
