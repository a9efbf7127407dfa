"""The simulated rig: physics, and devices that meet the driver protocols.

It is reached through `rig.toml`, so nothing here is public.
"""

__all__: list[str] = []
