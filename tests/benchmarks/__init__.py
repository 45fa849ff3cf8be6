"""Measurements against peers, baselines and simulated truth. docs/figures.md holds their results."""
