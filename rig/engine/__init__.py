"""The engine: a process that owns the devices, the limits and the recorder."""

from .handle import Engine
from .job import Job
from .plan_tasks import RecordOnce, RunPlan

__all__ = ["Engine", "Job", "RecordOnce", "RunPlan"]
