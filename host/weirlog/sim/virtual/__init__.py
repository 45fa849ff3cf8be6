"""The part of the simulator that runs beside the firmware, so in MicroPython as well as CPython."""
