"""Ages, harvests, brood tables, and the shares and decisions that go with them."""

from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd
from scipy import optimize, special

from weirlog import api
from weirlog.estimates.proportions import proportion

_BURN_IN = 30
_SEVERAL_AGES = {4: 0.25, 5: 0.55, 6: 0.2}


def _figure(estimate, ci, warnings=()):
    return SimpleNamespace(estimate=estimate, ci=ci, warnings=warnings)


def _normal(estimate, se):
    return estimate, (estimate - 1.96 * se, estimate + 1.96 * se)


def _best_rate(alpha):
    """Where one more spawner would add just one more recruit."""
    return optimize.brentq(lambda rate: (1 - rate) * np.exp(alpha - rate) - 1, 0, 1)


def brood_years(random, years, alpha, sigma, phi=0.0, spawners=None, ages=None, harvest=None, capacity=100_000):
    """Spawners are drawn between two shares of the capacity, or are what a range of harvest rates leaves of the run."""
    fish, recruits, luck = [], [], 0.0
    for year in range(_BURN_IN + years):
        if spawners:
            fish.append(capacity * np.exp(random.uniform(*np.log(spawners))))
        elif year < max(ages):
            fish.append(capacity / 2)
        else:
            fish.append((1 - random.uniform(*harvest)) * sum(share * recruits[-age] for age, share in ages.items()))
        luck = phi * luck + random.normal(0, sigma)
        recruits.append(fish[-1] * np.exp(alpha * (1 - fish[-1] / capacity) + luck))
    broods = pd.DataFrame({"year": range(1980, 1980 + years), "spawners": fish[-years:], "recruits": recruits[-years:]})
    rate = _best_rate(alpha + sigma**2 / 2 / (1 - phi**2))
    return broods, rate * capacity / alpha, rate


def _resampled(random, broods):
    """The agency's percentile limits of S_MSY and of the harvest rate, from a plain Ricker fit's residuals."""
    x, y = np.c_[np.ones(len(broods)), -broods["spawners"]], np.log(broods["recruits"] / broods["spawners"]).to_numpy()
    solve, freedom = np.linalg.pinv(x), len(y) - 2
    curve = x @ solve @ y
    again = curve + random.choice((y - curve) * np.sqrt(len(y) / freedom), (1000, len(y)))
    fits = again @ solve.T
    alpha, b = fits[:, 0] + ((again - fits @ x.T) ** 2).sum(1) / freedom / 2, fits[:, 1]
    good = (alpha > 0) & (b > 0)
    rates = 1 - special.lambertw(np.exp(1 - alpha[good])).real
    return [tuple(np.quantile(figures, [0.025, 0.975])) for figures in (rates / b[good], rates)]


def ricker(random, model="ricker", of_rate=False, **stock):
    broods, s_msy, u_msy = brood_years(random, **stock)
    ours = api.stock_recruit(broods, model=model, seed=int(random.integers(1_000_000)))
    limits = _resampled(random, broods) if ours.ci and model == "ricker" else (None, None)
    if of_rate:
        return u_msy, _figure(ours.u_msy, ours.u_msy_ci, ours.warnings), (ours.u_msy, limits[1])
    return s_msy, ours, (ours.estimate, limits[0])


def age_share(random, share, aged, drift=0.0, at_peak=1.0, fish=30_000, weeks=10):
    """The log odds move by `drift` from mid-run to each end. A peak week gets `at_peak` of the usual samples."""
    time = np.linspace(-1, 1, weeks)
    run = np.exp(-0.5 * (time / 0.45) ** 2)
    passage = random.multinomial(fish, run / run.sum())
    effort = np.where(abs(time) < 0.2, at_peak, 1) * random.uniform(0.6, 1.4, weeks)
    samples = np.minimum(random.multinomial(aged, effort / effort.sum()), passage)
    of_age = random.binomial(passage, special.expit(special.logit(share) + drift * time))
    found = random.hypergeometric(of_age, passage - of_age, samples)
    strata = pd.DataFrame({"stratum": range(weeks), "passage": passage, "1.2": samples - found, "1.3": found})
    result = api.age_composition(strata)
    age = result.ages.loc["1.3"]
    ours = _figure(age["proportion"], (age["low"], age["high"]), result.warnings)
    return of_age.sum() / fish, ours, _normal(age["proportion"], age["se"])


def fishery(random, weeks, days_open, sampled, interviewed, sets=8, catch=12, evenness=None, day_sd=0.0):
    """A catch is Poisson, or negative binomial with that `evenness`; a day's mean is log-normal about its week's."""
    rows, truth = [], 0
    for week in range(weeks):
        mean = catch * np.exp(-0.5 * ((week - (weeks - 1) / 2) / (weeks / 3)) ** 2)
        visited = random.choice(days_open, sampled, replace=False)
        for day in range(days_open):
            made = 1 + random.poisson(sets - 1)
            skill = random.gamma(evenness, 1 / evenness, made) if evenness else np.ones(made)
            catches = random.poisson(mean * random.lognormal(0, day_sd) * skill)
            truth += catches.sum()
            asked = max(round(interviewed * made), 1) if day in visited else 0
            date = np.datetime64("2027-06-06") + 7 * week + day
            rows += [(date, fish if at < asked else np.nan) for at, fish in enumerate(catches)]
    ours = api.harvest(pd.DataFrame(rows, columns=["date", "harvest"]))
    return truth, ours, _normal(ours.estimate, ours.se)


def hatchery(random, share, read):
    read = random.poisson(read)
    ours = api.hatchery(pd.DataFrame({"read": [read], "marked": [random.binomial(read, share)]}))
    return share, ours, _normal(ours.estimate, ours.se)


def fate(random, share, tracked):
    """Of fates that are read rightly. A tower's efficiency has the same interval."""
    tracked = random.poisson(tracked)
    estimate, se, ci = proportion(random.binomial(tracked, share), tracked)
    return share, _figure(estimate, ci), _normal(estimate, se)


def peak_count(random, years, cv):
    """The error grows with the run, which the regression does not assume."""
    peaks, rain = random.lognormal(9.6, 0.5, years + 1), random.uniform(5, 25, years + 1)
    fish = (4 * peaks + 1500 * rain) * random.lognormal(-(cv**2) / 2, cv, years + 1)
    table = pd.DataFrame({"year": range(2000, 2001 + years), "peak_count": peaks, "precipitation": rain})
    ours = api.peak_survey(table.assign(escapement=[*fish[:-1], np.nan]))
    return fish[-1], ours, _normal(ours.estimate, ours.se)


def leaking_weir(random, leak, fish=10_000, marked=800, examined=1000):
    """Where the count stands its interval is the count alone, which is right only if no fish got past."""
    marks = api.petersen(marked, examined, random.hypergeometric(marked, fish - marked, examined))
    return fish, api.escapement(int(random.binomial(fish, 1 - leak)), marks), (None, None)


_FISHED = {"alpha": 1.5, "sigma": 0.6, "harvest": (0.3, 0.7)}
DESIGNS = {
    "S_MSY, 15 years, high contrast": partial(ricker, years=15, alpha=1.5, sigma=0.5, spawners=(0.1, 1.3)),
    "S_MSY, 30 years, low contrast": partial(ricker, years=30, alpha=2, sigma=0.4, spawners=(0.3, 0.9)),
    "S_MSY, 25 years fished, one age": partial(ricker, years=25, ages={2: 1}, **_FISHED),
    "S_MSY, 30 years fished, three ages, φ 0.5": partial(ricker, years=30, phi=0.5, ages=_SEVERAL_AGES, **_FISHED),
    "S_MSY with AR(1), 40 years fished, φ 0.7": partial(
        ricker, model="ricker-ar1", years=40, phi=0.7, ages=_SEVERAL_AGES, **_FISHED
    ),
    "S_MSY, 15 years overfished, one age": partial(
        ricker, years=15, alpha=1, sigma=0.6, ages={2: 1}, harvest=(0.45, 0.55)
    ),
    "Harvest rate at MSY, 25 years fished, φ 0.3": partial(
        ricker, of_rate=True, years=25, phi=0.3, ages=_SEVERAL_AGES, **_FISHED
    ),
    "Age share of 1%, 300 aged": partial(age_share, share=0.01, aged=300),
    "Age share of 3%, drifting, few aged at the peak": partial(age_share, share=0.03, aged=400, drift=1.5, at_peak=0.3),
    "Age share of 50%, drifting": partial(age_share, share=0.5, aged=500, drift=2),
    "Harvest, 1 week, 4 of 5 days": partial(fishery, weeks=1, days_open=5, sampled=4, interviewed=1, day_sd=0.5),
    "Harvest, 4 weeks, 2 of 7 days, skewed": partial(
        fishery, weeks=4, days_open=7, sampled=2, interviewed=0.5, evenness=0.7, day_sd=0.5
    ),
    "Harvest, 6 weeks, 1 of 3 days": partial(
        fishery, weeks=6, days_open=3, sampled=1, interviewed=0.3, sets=5, evenness=1, day_sd=0.5
    ),
    "Harvest, 12 weeks, 3 of 5 days, Poisson": partial(fishery, weeks=12, days_open=5, sampled=3, interviewed=0.7),
    "Hatchery share of 15%, 600 read": partial(hatchery, share=0.15, read=600),
    "Hatchery share of 3%, 100 read": partial(hatchery, share=0.03, read=100),
    "Fates, 29% of 70 tagged fish": partial(fate, share=0.29, tracked=70),
    "Peak survey, 9 known years": partial(peak_count, years=9, cv=0.15),
    **{f"Escapement, {leak:.0%} pass the weir unseen": partial(leaking_weir, leak=leak) for leak in (0, 0.1, 0.3)},
}
