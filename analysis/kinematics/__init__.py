"""The flow that a cylinder feels, in the form that Morison's equation needs."""
