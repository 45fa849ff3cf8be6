"""Takes out of a process some work that no test is about."""

import functools
import gc
import zoneinfo


def tune():
    # At the default of 700, up to a tenth of the time goes on searching pandas and scipy for cycles.
    gc.set_threshold(50_000, 20, 100)
    # Each new project asks for these, and each answer opens every zone's file.
    zoneinfo.available_timezones = functools.cache(zoneinfo.available_timezones)
