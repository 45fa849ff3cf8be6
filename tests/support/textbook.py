"""Each interval of docs/methods.md, worked the slow and plain way. Nothing here imports weirlog."""

import math
from fractions import Fraction

import numpy as np
from scipy import optimize, stats

Z = stats.norm.ppf(0.975)


def exact_petersen_limits(marked, examined, recaptured, mid_p=True):
    """In whole-number arithmetic, trying each population in turn. For a handful of fish."""

    def first_to_reach(chance, weight):
        population = marked + examined - recaptured
        while True:
            ways = [math.comb(marked, k) * math.comb(population - marked, examined - k) for k in range(recaptured + 1)]
            if sum(ways[:-1]) + weight * ways[-1] >= chance * math.comb(population, examined):
                return population
            population += 1

    weights = (Fraction(1, 2), Fraction(1, 2)) if mid_p else (1, 0)
    return first_to_reach(Fraction(1, 40), weights[0]), first_to_reach(Fraction(39, 40), weights[1])


def petersen_limits(marked, examined, recaptured, mid_p=True):
    """By summing every term of the tail, and solving for the population."""
    seen = marked + examined - recaptured

    def first_to_reach(chance, weight):
        def beyond(population):
            terms = np.exp(stats.hypergeom.logpmf(np.arange(recaptured + 1), math.floor(population), marked, examined))
            return terms[:-1].sum() + weight * terms[-1] - chance

        if beyond(seen) >= 0:
            return seen
        return round(optimize.brentq(beyond, seen, seen + 50 * marked * examined / recaptured, xtol=0.01))

    return first_to_reach(0.025, 0.5 if mid_p else 1), first_to_reach(0.975, 0.5 if mid_p else 0)


def petersen_limits_with_losses(marked, examined, recaptured, losses):
    at_large = marked * math.prod(1 - lost / of for lost, of in losses)
    estimate = (at_large + 1) * (examined + 1) / (recaptured + 1) - 1
    below, above = np.log(np.array(petersen_limits(round(at_large), examined, recaptured)) / estimate) ** 2
    for lost, of in losses:
        left = stats.beta(of - lost + 0.5, lost + 0.5)
        below += np.log(left.ppf(0.025) / (1 - lost / of)) ** 2
        above += np.log(left.ppf(0.975) / (1 - lost / of)) ** 2 if lost else 0
    return max(estimate / np.exp(np.sqrt(below)), examined), estimate * np.exp(np.sqrt(above))


def log_normal(estimate, se, seen=0):
    sigma = np.sqrt(np.log(1 + (se / (estimate - seen)) ** 2))
    return stats.lognorm.interval(0.95, sigma, loc=seen, scale=estimate - seen)


def darroch(recaptured, never_seen, unmarked):
    """(estimate, SE), by a general optimiser on the Poisson likelihood and the delta method."""
    if len(recaptured) > len(unmarked):
        recaptured, never_seen, unmarked = recaptured.T, unmarked, never_seen
    rows = len(recaptured)
    counts = np.r_[recaptured.ravel(), never_seen, unmarked]

    def parts(logs):
        both, first, odds = np.split(np.exp(logs), [recaptured.size, recaptured.size + rows])
        return both.reshape(recaptured.shape), first, odds

    def expected(logs):
        both, first, odds = parts(logs)
        return np.r_[both.ravel(), first, odds @ both]

    def population(logs):
        both, first, odds = parts(logs)
        return (both.sum(1) + first) @ (1 + odds)

    def deviances(logs):
        means = expected(logs)
        return np.sign(counts - means) * np.sqrt(np.maximum(counts * np.log(counts / means) - counts + means, 0))

    start = np.log(np.r_[recaptured.ravel() + 0.1, never_seen + 0.1, [unmarked.sum() / recaptured.sum()] * rows])
    best = optimize.least_squares(deviances, start, diff_step=1e-4, xtol=1e-12, ftol=1e-12).x
    slopes, gradient = optimize.approx_fprime(best, expected), optimize.approx_fprime(best, population)
    information = slopes.T @ (slopes / expected(best)[:, None])
    return population(best), np.sqrt(gradient @ np.linalg.solve(information, gradient) - population(best))


def darroch_within_limits(recaptured, never_seen, unmarked):
    """The estimate, by an optimiser that keeps each stratum's odds of being missed at zero or above."""
    counts = np.r_[recaptured.ravel(), unmarked]

    def misfit(values):
        both, odds = values[: recaptured.size].reshape(recaptured.shape), values[recaptured.size :]
        means = np.r_[both.ravel(), odds @ both]
        return means.sum() - counts @ np.log(means)

    start = np.r_[recaptured.ravel(), [unmarked.sum() / recaptured.sum()] * len(recaptured)]
    best = optimize.minimize(misfit, start, bounds=[(1e-9, None)] * len(start), options={"ftol": 1e-15, "gtol": 1e-9}).x
    return (recaptured.sum(1) + never_seen) @ (1 + best[recaptured.size :])


def smolt_limits(weeks):
    """From (caught, released, recaptured) for each week."""
    estimate = sum(u * (M + 1) / (m + 1) for u, M, m in weeks)
    variance = sum((M + 1) * (u + m + 1) * (M - m) * u / ((m + 1) ** 2 * (m + 2)) for u, M, m in weeks)
    return log_normal(estimate, math.sqrt(variance), sum(u for u, _, _ in weeks))


def jolly_seber(fish):
    """Schwarz's total and the fish that it leaves out, from a row of booleans for each fish."""
    events = fish.shape[1]
    caught, marks, after, size = fish.sum(0), {}, {}, {}
    for event in range(events - 1):
        now, before, later = fish[:, event], fish[:, :event].any(1), fish[:, event + 1 :].any(1)
        m, r, z = (now & before).sum(), (now & later).sum(), (~now & before & later).sum()
        marks[event] = m + (caught[event] + 1) * z / (r + 1)
        after[event] = marks[event] - m + caught[event]
        size[event] = (caught[event] + 1) * marks[event] / (m + 1)
    survival = np.array([marks[event + 1] / after[event] for event in range(events - 2)])

    def uplift(phi):
        return 1 if phi == 1 else math.log(phi) / (phi - 1)

    total = sum((size[event + 1] - phi * size[event]) * uplift(phi) for event, phi in enumerate(survival))
    share, survival = caught[1:-1].sum() / sum(size.values()), np.minimum(survival, 1)
    early = caught[0] / share * (1 - survival[0] * uplift(survival[0]))
    late = (caught[-1] / share - survival.mean() * size[events - 2]) * uplift(survival.mean())
    return total, early + late


def jolly_seber_limits(fish, random, replicates):
    """The percentile interval and the default one, resampling fish by fish."""
    total, left_out = jolly_seber(fish)
    again = np.array([jolly_seber(random.choice(fish, len(fish))) for _ in range(replicates)])

    def factor(values):
        return np.exp(Z * stats.iqr(np.log(values), rng=(10, 90), scale=stats.norm.ppf(0.9) - stats.norm.ppf(0.1)))

    low, high = np.percentile(again[:, 0], [2.5, 97.5])
    tops = [total * factor(again[:, 0]), high]
    if left_out > 0:
        tops.append((total + left_out) * factor(again.sum(1)))
    return (low, high), (total / factor(again[:, 0]), max(tops))


def wilson(some, of):
    """The two shares at which the score test is on the edge."""
    return sorted(np.roots([of + Z**2, -2 * some - Z**2, some**2 / of]).real)


def prediction_limits(peaks, rain, escapements, peak, rained):
    """Centred on the year wanted, the prediction is the intercept."""

    def plane(_, intercept, per_fish, per_rain):
        return intercept + per_fish * (peaks - peak) + per_rain * (rain - rained)

    fitted, covariance = optimize.curve_fit(plane, peaks, escapements, p0=(escapements.mean(), 1, 100))
    freedom = len(peaks) - 3
    variance = covariance[0, 0] + ((escapements - plane(None, *fitted)) ** 2).sum() / freedom
    return np.maximum(stats.t.interval(0.95, freedom, fitted[0], np.sqrt(variance)), 0)
