"""A virtual board around the real firmware, and the demo's seasons."""
