"""Failures that are told to the user as one message, never as a traceback."""

from .questions import Refusal


class BadInput(Refusal, ValueError):
    """A file, option or setting is wrong, or a question is open. Exit status 2."""


class Failure(Refusal):
    """Something else went wrong: the cable, the disk, the station. Exit status 1."""
