"""Dean's error surface: lines of equal misfit about the best Cd and Cm."""

from ...rig.labels import label
from ...rig.pictures import Picture, error_contours
from .canvas import Canvas


class SurfacePlot(Canvas):
    def __init__(self, hint: str) -> None:
        super().__init__(hint)
        self.picture: Picture | None = None

    def show_picture(self, picture: Picture | None) -> None:
        self.picture = picture
        self.redraw()

    def redraw(self) -> None:
        self.clear()
        if self.picture is None or not (contours := error_contours(self.picture.result)):
            return
        plot, result = self.add_plot(label("cm"), label("cd")), self.picture.result
        plot.setAspectLocked()
        self.add_legend(plot)
        for index, (name, (cd, cm)) in enumerate(contours.items()):
            plot.plot(cd, cm, pen=self.colour(index), name=name)
        plot.plot([result["cd"].value], [result["cm"].value], symbol="+", symbolBrush=self.ink)
