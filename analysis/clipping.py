"""Signs of clipping in a record whose sensor's range is not known."""

import numpy as np

from .checks import Array
from .result import Caution


def clipping(series: Array, name: str) -> tuple[Caution, ...]:
    """A warning if samples pile up at an extreme, beyond what rounding a smooth peak would do."""
    count = 0
    for signed in (series, -series):
        at_top = signed == signed.max()
        if at_top.all() or (piled := np.count_nonzero(at_top)) < 6:
            continue
        below = signed[~at_top]
        next_level = np.count_nonzero(below == below.max())
        if piled > 5 * next_level and np.count_nonzero(at_top[1:] & at_top[:-1]) >= piled / 5:
            count += int(piled)
    message = f"{count} samples of {name} seem clipped, so its peaks read too low."
    return (Caution("clipped", message),) if count else ()
