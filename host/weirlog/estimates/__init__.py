"""Pure functions: tables in, frozen results out. docs/methods.md gives formulas and sources.

scipy.stats nearly doubles the time that a command takes, so the modules that many share do without it.
"""
