"""Devices as their drivers meet them on the wire, all on 127.0.0.1 and backed by one world."""
