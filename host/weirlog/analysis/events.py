"""Which captures are the marking event, and which the recovery. docs/meanings.md gives the rules in words."""

from dataclasses import dataclass

import pandas as pd

from ..estimates.result import NotEstimable
from ..meanings import OfMarks, OfPlaces
from ..questions import Ask, Question, which
from . import marks
from .book import fish_in
from .marks import CARCASS, FIXED, NET, bears_marks_of, gets_mark

_A_FEW = 0.1  # Of the marks given at the busiest site.
_ENOUGH = 10  # Marks that are more than a few, however busy another site is.
_SLACKENED = 0.2  # Of the usual rate of marking, below which it has ended.
_PAUSE = pd.Timedelta(days=3)


@dataclass(frozen=True, eq=False)
class Events:
    """For each capture, whether it is of the event. One may be of neither."""

    marking: pd.Series
    recovery: pd.Series
    doubt: Question | None = None  # If the recovery may be no more than the weir's later fish.


def marking_sites(fish: pd.DataFrame, said: OfPlaces, warnings: list[str]) -> set[str]:
    """Where the first event's marks were given: the earliest site that gave many, and any that worked beside it."""
    marked = fish[gets_mark(fish)]
    if places := said_places(fish, said, "marked_at"):
        return set(marked.loc[marked["where"].isin(places), "site"])
    on_the_grounds = marked["where"].isin(said_places(fish, said, "examined_at"))
    if not on_the_grounds.all():
        marked = marked[~on_the_grounds]
    if marked.empty:
        return set()
    main = marked[marked["site"] == _main_site(marked)]
    return {main["site"].iloc[0], *_beside(fish, marked, main, warnings)}


def said_places(fish: pd.DataFrame, said: OfPlaces, option: str) -> set[str]:
    places = marks.places_said(getattr(said, option), fish)
    if places - set(fish["where"]):
        reason = f'Not all of "{getattr(said, option)}" are places in this season\'s captures.'
        raise NotEstimable(which(reason, option, marks.place_names(fish)))
    return places


def events(
    fish: pd.DataFrame, sites: set[str], carcass: pd.Series, said: OfMarks, since: str | None, warnings: list[str]
) -> Events:
    """`sites` are those of the marking, and `since` is the day on which the user says that the recovery began."""
    marked = marks.marked_at(fish, sites)
    marking = fish["site"].isin(sites) & ~carcass
    recovery = ~marking & ~_handled_beside_the_marking(fish, marked, carcass)
    places = said_places(fish, said, "examined_at")
    wanted = fish["where"].isin(places) if places else pd.Series(True, fish.index)
    doubt = None
    if since:
        later = fish["where"].isin(marked["where"]) & (fish["date"] >= since)
    elif not fish_in(fish[recovery & wanted]):
        later, doubt = _recovery_at_the_marking_place(fish, marking & wanted)
    else:
        later = _later_visits(fish, marking & wanted, marked, fish[recovery & wanted], warnings)
    return Events(marking & ~later, (recovery | later) & wanted, doubt)


def _main_site(marked: pd.DataFrame) -> str:
    """Punches alone, away from a weir, are what a recovery gives."""
    firm = marked[gets_mark(marked, punches=False) | (marks.named_as_weir(marked) & (marked["how"] == FIXED))]
    least = min(_A_FEW * marked.groupby("site")["number"].sum().max(), _ENOUGH)
    for candidates in (firm, marked):
        sites = candidates.assign(elsewhere=~marks.named_as_weir(candidates)).groupby("site")
        table = sites.agg(first=("date", "min"), elsewhere=("elsewhere", "first"), fish=("number", "sum"))
        if len(table := table[table["fish"] >= least]):
            break
    return table.sort_values(["first", "elsewhere", "fish"], ascending=[True, True, False]).index[0]


def _beside(fish: pd.DataFrame, marked: pd.DataFrame, main: pd.DataFrame, warnings: list[str]) -> list[str]:
    """The other marking sites. Marks given anywhere else are given in the recovery."""
    lasting = marked[gets_mark(marked, punches=not gets_mark(main, punches=False).any())]
    others = {site: here for site, here in fish.groupby("site") if site != main["site"].iloc[0] and fish_in(here)}
    marking = {site: here for site, here in others.items() if _marks_most(here, lasting, main)}
    if not marks.named_as_weir(main).any():
        apart = [site for site, here in marking.items() if _is_a_study_of_its_own(here, main)]
    else:
        apart = []
    grounds = fish[fish["site"].isin(others.keys() - marking.keys()) & ~fish["where"].isin(main["where"])]
    found = list(apart)
    for site, here in others.items():
        given = lasting[lasting["site"] == site]
        if site in apart or given.empty:
            continue
        recovering = grounds[grounds["site"] != site]
        if recovering.empty:
            if site in marking and not _share_marked(here, main) and _is_during(given, main):
                found.append(site)
        elif given["date"].min() < recovering["date"].min() and not _a_few_on_the_grounds(given, main, recovering):
            if not _share_marked(here, main):
                found.append(site)
            elif site in marking and _is_during(given, main):
                found.append(site)
                twins = (here["gear"] == "fish wheel").all() and (main["gear"] == "fish wheel").all()
                if not twins and 2 * _share_marked(here, main) > _share_marked(recovering, main):
                    reason = (
                        f"Fish marked {marks.at(given)} are taken for part of the marking event, not of the recovery."
                    )
                    warnings.append(Question(reason, "Say where it was with {}.", Ask("marked_at")))
    return found


def _marks_most(here: pd.DataFrame, lasting: pd.DataFrame, main: pd.DataFrame) -> bool:
    given = lasting[lasting.index.isin(here.index)]
    new = here[here["alive"] & ~bears_marks_of(here, pd.concat([main, given]))]
    return 0 < fish_in(new) <= 2 * fish_in(given)


def _is_a_study_of_its_own(here: pd.DataFrame, main: pd.DataFrame) -> bool:
    """A stream whose own tags recur more than strays from another do."""
    own, strays = (fish_in(here[here["tag_seen"].isin(marks.tags_of(rows))]) for rows in (here, main))
    return own > strays and bool(marks.tags_of(main))


def _is_during(given: pd.DataFrame, main: pd.DataFrame) -> bool:
    return given["date"].median() <= main["date"].max()


def _a_few_on_the_grounds(given: pd.DataFrame, main: pd.DataFrame, recovering: pd.DataFrame) -> bool:
    return fish_in(given) < _A_FEW * fish_in(main) and given["where"].isin(recovering["where"]).any()


def _share_marked(fish: pd.DataFrame, marked: pd.DataFrame) -> float:
    return fish_in(fish[bears_marks_of(fish, marked)]) / max(fish_in(fish), 1)


def _handled_beside_the_marking(fish: pd.DataFrame, marked: pd.DataFrame, carcass: pd.Series) -> pd.Series:
    """A weir's own fish are no sample of the grounds, whichever gear took them. Nor are those it lost."""
    same_place = fish["where"].isin(marked["where"]) & ~carcass
    finding = fish.loc[bears_marks_of(fish, marked), "site"]
    searching = (fish["gear"] == "seine") | (fish["site"].isin(finding) & ~fish["site"].str.endswith(CARCASS))
    return same_place & ~searching


def _recovery_at_the_marking_place(fish: pd.DataFrame, marking: pd.Series) -> tuple[pd.Series, Question | None]:
    """With no other place, the recovery is the days after the marking ended, or the second of two spells."""
    here = fish[marking & (fish["number"] > 0)]
    back = here[here["alive"] & bears_marks_of(here, here[gets_mark(here)])]
    if back.empty:
        return pd.Series(False, fish.index), None
    since = _after_marking(here) or _second_spell(here, back)
    if since is None or back["date"].max() < since:
        reason = f"Fish were both marked and recaptured {marks.at(back)}, and none were examined anywhere else."
        advice = "If its later days were the recovery, give the first with {}."
        if here["where"].nunique() > 1:
            ask = Ask("marked_at", choices=tuple(marks.place_names(here)))
            raise NotEstimable(
                Question(reason, "If one place was the marking, pick it with {}. " + advice, ask, Ask("recovery_from"))
            )
        raise NotEstimable(Question(reason, advice, Ask("recovery_from")))
    doubt = None
    if (marks.named_as_weir(here) & (here["how"] == FIXED)).any():
        reason = (
            f"Fish handled {marks.at(back)} from {since:%Y-%m-%d} are taken for the recovery, as there is no other."
        )
        doubt = Question(
            reason, "If they are a sample of the whole run, say so with {}.", Ask("recovery_from", f"{since:%Y-%m-%d}")
        )
    return marking & (fish["date"] >= since), doubt


def _after_marking(here: pd.DataFrame) -> pd.Timestamp | None:
    """The first day after the last on which fish were marked at anything like the usual rate."""
    giving = gets_mark(here, punches=False)
    if not giving.any():  # The first day's punch is the mark.
        first = here[here["date"] == here.loc[gets_mark(here), "date"].min()]
        giving = gets_mark(here) & marks.any_of(here["given"], marks.all_of(first["given"]))
    given = here["number"].where(giving, 0).groupby(here["date"]).sum()
    rate = given / here["number"].groupby(here["date"]).sum()
    last = rate.index[rate >= _SLACKENED * (rate * given).sum() / given.sum()].max()
    later = here[here["date"] > last]
    unmarked = later[~bears_marks_of(later, here[giving])]
    return later["date"].min() if fish_in(unmarked) else None


def _second_spell(here: pd.DataFrame, back: pd.DataFrame) -> pd.Timestamp | None:
    days = here["date"].drop_duplicates()
    gaps = days.diff().dropna().sort_values()
    if gaps.empty or (len(gaps) > 1 and gaps.iloc[-1] < 3 * gaps.iloc[-2]):
        return None
    since = days[gaps.index[-1]]
    return since if fish_in(back[back["date"] < since]) <= _A_FEW * fish_in(back) else None


def _later_visits(
    fish: pd.DataFrame, marking: pd.Series, marked: pd.DataFrame, grounds: pd.DataFrame, warnings: list[str]
) -> pd.Series:
    """A crew that marked with a net may come back to examine fish there too. A trap's later fish are new arrivals."""
    later = pd.Series(False, fish.index)
    usual = _share_marked(grounds, marked)
    for _, here in fish[marking & (fish["number"] > 0)].groupby("site"):
        if not gets_mark(here).any() or (since := _after_marking(here)) is None:
            continue
        visits = here[here["date"] >= since]
        if since - here.loc[here["date"] < since, "date"].max() < _PAUSE or 3 * _share_marked(visits, marked) <= usual:
            continue
        if here["how"].iloc[0] == NET:
            later[visits.index] = True
        elif not marks.named_as_weir(here).any():
            reason = (
                f"The {fish_in(visits):,} fish handled {marks.at(visits)} after the marking are not taken for a sample."
            )
            warnings.append(Question(reason, "If they are one, add {}.", Ask("recovery_from", f"{since:%Y-%m-%d}")))
    return later
