"""Failures that are told to the user as one message, never as a traceback."""


class BadInput(ValueError):
    """A file, flag or setting is wrong. Exit status 2."""


class Failure(Exception):
    """Something else went wrong: the cable, the disk, the station. Exit status 1."""
