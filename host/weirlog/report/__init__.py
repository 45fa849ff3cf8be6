"""Results as words, JSON, plots and pages. The terminal, the report and the browser all draw on it."""
