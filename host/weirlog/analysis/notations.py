"""Tells European, Gilbert-Rich and total ages apart, for each source and species.

An age is stored as two figures, "4.2", whichever it is. It leaves here as European, or as a total: "4".
"""

import re

import pandas as pd

from ..estimates.ages import AGE, total_age
from ..estimates.result import NotEstimable
from ..meanings import EUROPEAN, GILBERT_RICH, TOTAL
from ..questions import Ask, Question
from ..words import some

# The most winters in fresh water and at sea that are usual.
_USUAL = {"pink": (0, 1), "chum": (0, 6), "chinook": (2, 6), "coho": (3, 1), "sockeye": (3, 5), "steelhead": (4, 6)}
_OTHERS = 3, 6
_TWO_FIGURES = re.compile(r"(\d)\.(\d)")
_NEARLY_ALL, _MANY = 0.9, 0.2
_NAMES = {EUROPEAN: "European", GILBERT_RICH: "Gilbert-Rich", TOTAL: "total"}


def of_fish(fish: pd.DataFrame, said: str | None, warnings: list[str]) -> pd.DataFrame:
    """Captures with their `age` converted, and the `notation` that it was in."""
    fish = fish.astype({"age": object}).assign(notation="")
    aged = fish[fish["age"].notna()]
    for (_, species, smolts), group in aged.groupby(["source", "species", aged["stage"] == "smolt"]):
        numbers = group.groupby("age")["number"].sum()
        notation = said or (EUROPEAN if smolts else _notation(numbers, species, warnings))
        ages = _converted(numbers, notation, species if not smolts and not said else None, warnings)
        fish.loc[group.index, "age"] = group["age"].map(ages)
        fish.loc[group.index, "notation"] = [_NAMES[GILBERT_RICH if "_" in age else notation] for age in group["age"]]
    return fish


def in_one_notation(fish: pd.DataFrame) -> pd.DataFrame:
    """If any age is only a total, all must be."""
    whole = fish["age"].map(lambda age: isinstance(age, str) and bool(AGE.fullmatch(age))).astype(bool)
    if not (fish.loc[whole, "age"].map(len) == 1).any():
        return fish
    return fish.assign(age=fish["age"].mask(whole, fish.loc[whole, "age"].map(lambda age: str(total_age(age)))))


def of_columns(table: pd.DataFrame, species: str, said: str | None, warnings: list[str]) -> pd.DataFrame:
    """A table with a column for each age, under their new names."""
    parts = []
    for _, rows in table.groupby("source", sort=False) if "source" in table else [("", table)]:
        stored = [name for name in rows if _TWO_FIGURES.fullmatch(name)]
        absent = [name for name in stored if rows[name].isna().all()]
        numbers = rows[stored].drop(columns=absent).astype(float).sum()
        notation = said or _notation(numbers, species, warnings)
        parts.append(
            rows.drop(columns=absent).rename(columns=_converted(numbers, notation, None if said else species, warnings))
        )
    return pd.concat(parts).sort_index()


def _notation(numbers: pd.Series, species: str, warnings: list[str]) -> str:
    """`numbers` are the fish of each age."""
    ages = {
        (int(m[1]), int(m[2])): fish for age, fish in numbers.items() if fish and (m := _TWO_FIGURES.fullmatch(age))
    }
    total = sum(ages.values())
    if not ages:
        return EUROPEAN
    if not any(second for _, second in ages):
        if min(ages) < (2, 0) and max(ages) > (2, 0):
            reason = f"The ages {some([str(first) for first, _ in sorted(ages)])} are too young to be total ages."
            raise NotEstimable(
                Question(
                    reason,
                    "Give both the freshwater and the saltwater age, or say {}.",
                    Ask("age_notation", choices=(EUROPEAN, TOTAL)),
                )
            )
        return TOTAL if max(ages) > (2, 0) or (species == "pink" and min(ages) == (2, 0)) else EUROPEAN
    fresh, salt = _USUAL.get(species, _OTHERS)
    fits = sum(
        fish
        for (first, second), fish in ages.items()
        if 1 <= second <= min(first, fresh + 2) and first - second <= salt
    )
    unusual = sum(fish for (first, second), fish in ages.items() if first > fresh or second > salt)
    if fits < _NEARLY_ALL * total:
        return EUROPEAN
    if unusual >= _MANY * total:
        return GILBERT_RICH
    if 2 * sum(fish for (first, _), fish in ages.items() if first >= 3) > total:
        reason = f"Ages like {numbers.idxmax()} are taken as European, but could be Gilbert-Rich's."
        warnings.append(Question(reason, "Say which with {}.", Ask("age_notation", choices=(EUROPEAN, GILBERT_RICH))))
    return EUROPEAN


def _converted(numbers: pd.Series, notation: str, adults_of: str | None, warnings: list[str]) -> dict[str, str]:
    """Each stored age's new form. Those that adults of the species could hardly have are named."""
    ages, unlikely = {}, []
    for age in numbers.index:
        if not (match := re.fullmatch(r"(\d)([._])(\d)", age)):
            ages[age] = age if notation == EUROPEAN else "x.x"
            continue
        first, second, own = int(match[1]), int(match[3]), GILBERT_RICH if match[2] == "_" else notation
        if (own == TOTAL and second) or (own == GILBERT_RICH and not 1 <= second <= first):
            reason = f"{age.removesuffix('.0')} is not a {_NAMES[own]} age."
            raise NotEstimable(Question(reason, "Mend it, or give another {}.", Ask("age_notation")))
        ages[age] = {TOTAL: str(first), GILBERT_RICH: f"{second - 1}.{first - second}"}.get(own, age)
        if (
            adults_of is not None
            and own == EUROPEAN
            and numbers[age]
            and (first > _USUAL.get(adults_of, _OTHERS)[0] + 1 or (first >= 4 and not second))
        ):
            unlikely.append(age)
    if unlikely:
        warnings.append(f"Among European ages, {some(unlikely)} can hardly be right. Are they in another notation?")
    return ages
