"""Radio and PIT tags: the ways that their codes and frequencies are written, and the one way that each is kept.

A tag is a frequency and a code. The frequency is in kHz, or 0 if there is none, as for a PIT tag. Where only the
receiver's channel is known, it is that channel's number with a minus. A beeper has the code 0.
"""

import re
from collections.abc import Collection
from typing import NamedTuple

LOTEK_NOISE = 999
ROUNDED = "is a PIT code that Excel has rounded. Use the file as it was downloaded, or open that column as text"

_LEAST_PIT_CODE = 10**9
_MAKER_SHIFT = 40  # An animal tag's maker stands before ten hexadecimal digits,
_APPLICATION_SHIFT = 52  # and any other tag's application before a number of 52 bits.
_USUAL_MEGAHERTZ = range(140, 175)
_RECEIVERS_SPAN = 4_000  # kHz


class Tag(NamedTuple):
    frequency: int
    code: int

    @property
    def name(self) -> str:
        if self.frequency < 0:
            return f"channel {-self.frequency} {self.code}"
        return f"{self.frequency / 1000:.3f} {self.code}" if self.frequency else code_text(self.code)


def code_number(text: str) -> int:
    """A radio code, or a PIT code: 3DD.003BF6BDA0, 989.001006026144, or Oregon RFID's 0000_0000000183783293."""
    if is_rounded(text) or re.fullmatch(r"9\d\d\.(?!0+$)\d{8,9}", text):
        raise ValueError(ROUNDED)
    if re.fullmatch(r"9\d\d\.\d{10,11}", text):
        text = text.ljust(16, "0")  # Taken for a fraction, it has lost its last zeros.
    if re.fullmatch(r"[0-3][0-9A-Fa-f]{2}\.[0-9A-Fa-f]{10}|(?=.*[A-Fa-f])[0-3][0-9A-Fa-f]{12}", text):
        return int(text.replace(".", ""), 16)
    if match := re.fullmatch(r"(\d{3})[. ]?(\d{12})|(\d{1,3})_(\d{12})", text):
        return int(match[1] or match[3]) << _MAKER_SHIFT | int(match[2] or match[4])
    if (match := re.fullmatch(r"([0-3]\d{3}|40\d\d)_(\d{12}|\d{16})", text)) and int(match[1]) < 4096:
        unsigned = int(match[1]) << _APPLICATION_SHIFT | int(match[2])
        return unsigned - (1 << 64) if unsigned >> 63 else unsigned  # SQLite's integers have a sign.
    if re.fullmatch(r"\d{1,16}(\.0+)?", text):
        return int(text.partition(".")[0])
    if re.fullmatch(r"[0-9A-Fa-f]{10}|[0-9A-Fa-f]{3}\.[0-9A-Fa-f]{10}", text):
        return int(text.replace(".", ""), 16)
    raise ValueError("is not a tag code")


def is_pit_code(code: int) -> bool:
    """It needs no frequency. A radio tag's code is far shorter."""
    return not 0 <= code < _LEAST_PIT_CODE


def own_number(code: int) -> int:
    """A PIT code without its maker's."""
    return code % (1 << _MAKER_SHIFT) if 0 <= code < 1 << _APPLICATION_SHIFT else code


def is_rounded(text: str) -> bool:
    """Excel shows a long number as 9.89001E+14 or 989.0010061, and saves it so, or as 989001000000000."""
    return bool(re.fullmatch(r"\d([.,]\d+)?[Ee]\+1[0-5]|9\d{7}0{7}|9\d\d[.,](?!0+$)\d{4,7}", text))


def code_text(code: int) -> str:
    if not is_pit_code(code):
        return str(code)
    if 0 <= code < 1 << _APPLICATION_SHIFT:
        maker, number = divmod(code, 1 << _MAKER_SHIFT)
        return f"{maker:03X}.{number:010X}"
    application, number = divmod(code % (1 << 64), 1 << _APPLICATION_SHIFT)
    return f"{application:04}_{number:016}"


def listed_as(code: int) -> str:
    """In a list of tags, a bare number with no maker's code stays as it was written."""
    return str(code) if 0 <= code < 10**12 else code_text(code)


def frequency_cell(frequency: int) -> int | str | None:
    """As a table gives it, and reads it back."""
    return f"channel {-frequency}" if frequency < 0 else frequency or None


def in_band(frequencies: Collection[int], band: int, four_digits: bool = False) -> dict[int, int]:
    """Of one column's frequencies, those that lack their first digits, each with what it is in a `band` of MHz.

    In the band 164, both 305 and 4305 are 164.305 MHz. Among `four_digits`, as an ATS writes them, 305 is 0305.
    """
    wholes = {each for each in frequencies if 10_000 <= each < 1_000_000 and each % 1000 == 0}  # Like 305, or 150.
    full = {each for each in frequencies if each >= 10_000} - wholes
    short = {each for each in wholes if not _could_be_megahertz(each, [band * 1000, *full])}
    if not full and (short or four_digits):
        short = wholes
    digits = {each: each // 1000 for each in short}
    digits |= {each: each for each in frequencies if 0 < each < 10_000}
    four_digits = four_digits or any(each >= 1000 for each in digits.values())
    start = band // 10 * 10_000 if four_digits else band * 1000
    return {each: start + last for each, last in digits.items()}


def _could_be_megahertz(kilohertz: int, others: list[int]) -> bool:
    return kilohertz // 1000 in _USUAL_MEGAHERTZ or any(abs(kilohertz - each) <= _RECEIVERS_SPAN for each in others)
