"""Stream surveys, and fish tracked on the spawning grounds."""

DESIGNS = {}
