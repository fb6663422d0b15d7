"""Einstein's equations by finite differences, for any metric that depends on two coordinates."""

import numpy as np

REACH = 2  # of a difference to each side, which makes it of fourth order


def derivative(values, places):
    """Along the first axis, at all but the outermost places. They need not be even."""
    result = []
    for i in range(REACH, len(places) - REACH):
        near = slice(i - REACH, i + REACH + 1)
        weights = np.linalg.inv(np.vander(places[near] - places[i], increasing=True))[1]
        result.append(np.tensordot(weights, values[near], 1))
    return np.array(result)


def inner(values):
    return values[REACH:-REACH, REACH:-REACH]


def gradient(values, first, second):
    """The derivatives by all five coordinates, as a new third axis, at the inner points."""
    result = np.zeros((5, *inner(values).shape))
    result[0] = derivative(values[:, REACH:-REACH], first)
    result[1] = derivative(values[REACH:-REACH].swapaxes(0, 1), second).swapaxes(0, 1)
    return np.moveaxis(result, 0, 2)


def residual(components, first, second):
    """The largest entry of R^a_b + 4 delta^a_b at each point, and NaN near the grid's edges.

    components: the arrays g_ab at [first, second], by (a, b) with a <= b.
    """
    g = np.zeros((len(first), len(second), 5, 5))
    for (a, b), values in components.items():
        g[..., a, b] = g[..., b, a] = values
    dg = gradient(g, first, second)
    inverse = np.linalg.inv(inner(g))
    gamma = np.einsum("...ad,...bcd->...abc", inverse,
                      dg + dg.swapaxes(2, 3) - np.moveaxis(dg, 2, 4)) / 2
    d_gamma = gradient(gamma, first[REACH:-REACH], second[REACH:-REACH])
    gamma = inner(gamma)
    ricci = (np.einsum("...aabc->...bc", d_gamma) - np.einsum("...caab->...bc", d_gamma)
             + np.einsum("...aad,...dbc->...bc", gamma, gamma)
             - np.einsum("...acd,...dab->...bc", gamma, gamma))
    worst = abs(inner(inverse) @ ricci + 4 * np.eye(5)).max(axis=(2, 3))
    return np.pad(worst, 2 * REACH, constant_values=np.nan)
