"""Wires a Pico to the station. `weirlog deploy` puts this at the root of the board."""

import sys

# Deploy swaps whole folders, so one of these is complete wherever a power cut falls.
sys.path[:0] = ["/weirlog", "/weirlog.old"]

from weirlog_station.drivers import pico  # noqa: E402

pico.main()
