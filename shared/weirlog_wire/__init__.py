"""The one definition of records, flash sectors and frames. Runs in MicroPython and CPython."""
