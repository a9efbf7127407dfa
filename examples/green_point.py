"""The Green Point outfall, Cape Town: a 1 m pipe, 0.2 m off the bed, in waves 6 m high.

The case is chapter 9 of Wave Forces on Submarine Pipelines (1978). Cd and CL are the greatest that
it takes from Grace and Nicinski, held here through the whole wave, so the forces are on the high
side. Cm is potential flow's for the gap. The friction is assumed.
"""

from cylrig.analysis.loads import Coefficients, RegularWave, pipeline_load

COEFFICIENTS, FRICTION = Coefficients(cd=3.25, cl=3.05), 0.6
SHOWN = {
    "max_force": "Horizontal",
    "weight_against_lifting": "Upward",
    "max_resultant": "Resultant",
    "weight_against_sliding": "Weight",
}

print("Forces, and the weight under water that stops sliding, in kN/m")
print("Depth [m]  T [s]     KC", *(f"{title:>11}" for title in SHOWN.values()), " Warnings")
for depth in (12, 20, 28):
    for period in (12, 15, 18):
        wave = RegularWave(height=6, period=period, depth=depth)
        result = pipeline_load(wave, 1.0, COEFFICIENTS, gap=0.2, friction=FRICTION).result
        forces = (f"{result[name].value / 1e3:11.1f}" for name in SHOWN)
        print(f"{depth:9} {period:6} {result['kc'].value:6.1f}", *forces, "", *result.codes)
