"""A result as plain values for JSON: no NaN, no Infinity, dates in ISO form."""

import dataclasses
import datetime
import math
from typing import Any

import pandas as pd

from ..declaring.method import AnyAnswer
from ..estimates.account import Account
from ..estimates.result import Estimate


def as_json(answer: AnyAnswer) -> dict[str, object]:
    result = answer.result
    fields = {field.name: getattr(result, field.name) for field in dataclasses.fields(result)}
    fields["account"] = [_account(account) for account in fields.pop("account")]
    if isinstance(result, Estimate):
        fields["cv"] = result.cv
    chosen = {name: value for name, value in vars(answer.chosen).items() if value}
    return plain({"method": result.method, **chosen, **fields})


def _account(account: Account) -> dict[str, object]:
    lines = [{"rule": line.rule, "text": line.text, "number": line.number} for line in account.lines]
    return {"records": account.records, "of": account.of, "total": account.total, "lines": lines}


def plain(value: Any) -> Any:
    """A table becomes a list of rows, or an object if its index has a name."""
    if isinstance(value, pd.DataFrame):
        return plain(value.to_dict("index" if value.index.name else "records"))
    if isinstance(value, dict):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
