"""Pure functions: tables in, frozen results out. docs/methods.md gives formulas and sources.

They use scipy.special and not scipy.stats, which would double the time that a command takes.
"""
