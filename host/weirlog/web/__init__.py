"""The project in a browser. It computes nothing: every figure comes from `analysis` and `report`."""
