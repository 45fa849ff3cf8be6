"""Dates as day numbers, in integers alone: ports differ in epoch, and their floats are 32-bit."""

DAY = 86400
_MARCH_1_YEAR_0 = -719468  # Years that start in March have their leap day last.


def day_number(year: int, month: int, day: int) -> int:
    """Days since 1970-01-01."""
    if month < 3:
        year, month = year - 1, month + 12
    before_year = 365 * year + year // 4 - year // 100 + year // 400
    return _MARCH_1_YEAR_0 + before_year + (153 * (month - 3) + 2) // 5 + day - 1


def date(number: int) -> "tuple[int, int, int]":
    """(year, month, day) of a day number."""
    year = 1970 + number // 365
    while day_number(year, 1, 1) > number:
        year -= 1
    month = 12
    while day_number(year, month, 1) > number:
        month -= 1
    return year, month, number - day_number(year, month, 1) + 1
