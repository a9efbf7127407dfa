"""Records of known truth with what a lab adds to them. They share no code with the product.

Each maker takes a generator and the names of the nuisances to add, whose sizes it draws.
"""

from . import morison, pluck, shedding, waves

COMMANDS = {"shedding": shedding, "morison": morison, "waves": waves, "pluck": pluck}
