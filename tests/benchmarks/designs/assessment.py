"""Ages, harvests and brood tables."""

DESIGNS = {}
