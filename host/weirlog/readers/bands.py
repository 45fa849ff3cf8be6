"""Gives short frequencies the study's band, and says so."""

from collections.abc import Collection
from dataclasses import dataclass

from .. import tags
from .source import Reading


@dataclass(frozen=True)
class Band:
    megahertz: int
    is_said: bool


def complete(
    frequencies: Collection[int], band: Band, where: str, reading: Reading, four_digits: bool = False
) -> dict[int, int]:
    """Those that are short, each with its whole frequency. A band that the study does not give is warned of."""
    whole = tags.in_band(frequencies, band.megahertz, four_digits)
    if not whole:
        return whole
    short = min(whole, key=whole.__getitem__)
    example = f"{short // 1000 if short % 1000 == 0 and short >= 10_000 else short} is {whole[short] / 1000:.3f} MHz"
    if band.is_said:
        reading.notes.append(f"  Its frequencies are short, and take the study's band: {example}.")
    else:
        reading.warnings.append(
            f"{where} leaves out the first digits of its frequencies. The band is assumed to be {band.megahertz}, so "
            f"{example}. If it is not, set `band` under [telemetry] in study.toml and import the file again."
        )
    return whole
