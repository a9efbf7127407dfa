"""What a driver raises."""


class DeviceError(Exception):
    """A device failed or refused. The message names the device, the cause and the remedy."""

    def __init__(self, device: str, problem: str) -> None:
        super().__init__(device, problem)
        self.device = device
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.device}: {self.problem}"
