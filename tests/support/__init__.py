"""Models of chips, cables and fish that the tests and benchmarks share."""
