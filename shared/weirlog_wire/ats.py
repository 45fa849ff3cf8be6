"""What the columns of an ATS receiver's rows are, for the station and the laptop alike."""

# The words that end a heading, in the R4500's rows and in the older loggers'.
_ROLES = (
    ("year", ("yr", "year")),
    ("day", ("day",)),
    ("hour", ("hr", "hour")),
    ("minute", ("mn", "min", "minute")),
    ("second", ("sc", "sec", "second")),
    ("antenna", ("ant", "antenna")),
    ("frequency", ("fr", "freq", "frequency")),
    ("signal", ("sig", "signal strength")),
    ("code", ("code", "tag number")),
    ("hits", ("numdet", "numpls", "duplicate count")),
    ("mortality", ("nummort", "mortality count")),
)


def role(heading: str) -> str:
    """Of "Fr", or of "(FF)FFFF-Frequency". Empty for a column that is not needed."""
    word = heading.split("-")[-1].strip().strip('"').lower()
    for name, words in _ROLES:
        if word in words:
            return name
    return ""


def is_mortality(dead: float, decodes: float) -> bool:
    """A still tag gives its mortality signal in most decodes. Noise turns only a few of a live tag's into it."""
    return dead > 0 and 3 * dead >= decodes
