"""National Instruments hardware, through the `nidaqmx` package."""
