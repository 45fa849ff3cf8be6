"""An answer as the terminal and the pages show it."""

from dataclasses import dataclass

from ..declaring.method import AnyAnswer, AnyMethod
from ..declaring.wording import Table
from ..estimates.account import Account
from ..words import series_name


@dataclass(frozen=True)
class Summary:
    method: AnyMethod
    subject: str  # "sockeye 2008"
    headline: str
    reasons: list[str]
    facts: list[tuple[str, str]]
    options: list[tuple[str, str]]
    tables: list[Table]
    account: tuple[Account, ...]
    warnings: list[str]


def summarise(answer: AnyAnswer) -> Summary:
    described, chosen = answer.method.describe(answer.result), answer.chosen
    subject = []
    if chosen.species:
        subject.append(series_name(chosen.species, "with jacks" if chosen.stage == "all" else chosen.stage or "adult"))
    if chosen.year:
        subject.append(str(chosen.year))
    return Summary(
        method=answer.method,
        subject=" ".join(subject),
        headline=described.headline,
        reasons=list(described.reasons),
        facts=[(label, text) for label, text in described.facts if text],
        options=answer.options_used(),
        tables=[table for table in described.tables if table.rows],
        account=answer.result.account,
        warnings=list(answer.result.warnings),
    )
