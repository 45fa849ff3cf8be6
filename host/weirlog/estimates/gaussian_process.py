"""How the kernels of a Gaussian process are averaged."""

import numpy as np

from .inference import Array


def trust_in(freedom: int, misfit: Array, log_determinant: Array) -> Array:
    """A weight for each kernel along the first axis: the square root of its likelihood, at its best scale.

    Counts stray from any of the kernels, so the likelihood itself would be too sure of one.
    """
    likelihood = -0.5 * (freedom * np.log(np.maximum(misfit, 1e-12)) + log_determinant)
    weights = np.exp((likelihood - likelihood.max(0)) / 2)
    return weights / weights.sum(0)
