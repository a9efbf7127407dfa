"""Dean's error surface: lines of equal misfit about the best Cd and Cm."""

from ...rig.labels import label
from ...rig.pictures import error_contours
from .canvas import PictureCanvas


class SurfacePlot(PictureCanvas):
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
