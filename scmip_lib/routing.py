"""Routings: the shares A[n, e] in which each vertex divides its goods."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .errors import InputError
from .instance import Instance
from .network import by_name

SHARE_TOLERANCE = 1e-6


def as_routing(instance: Instance, routing: Any = None) -> np.ndarray:
    """Return checked shares of shape (N + 1, E), from any form that `simulate` accepts."""
    named = {} if routing is None else by_name(routing)
    if named is not None:
        shares = _from_names(instance, named)
    else:
        shares = _broadcast(routing, instance.shape, "The routing")
    names, grid = instance.network.names, instance.grid
    for n, e in np.argwhere(~np.isfinite(shares) | (shares < -SHARE_TOLERANCE))[:1]:
        raise InputError(
            f"The share of {names[e]!r} in step {n} is {shares[n, e]:g}. Give one from 0 to 1."
        )
    shares = np.maximum(shares, 0)
    totals = _vertex_totals(instance, shares)
    wrong = np.abs(totals - 1) > SHARE_TOLERANCE
    for n, e in np.argwhere(wrong[1:])[:1]:  # Row 0 is never used.
        vertex = instance.network.vertices[grid.source[e]]
        arcs = ", ".join(repr(names[k]) for k in instance.network.outgoing(vertex))
        raise InputError(
            f"At vertex {vertex!r} in step {n + 1} the shares of {arcs} sum to "
            f"{totals[n + 1, e]:.8g}. Make them sum to 1."
        )
    return routing_from_flows(instance, shares)


def routing_from_flows(instance: Instance, z: np.ndarray) -> np.ndarray:
    """Return the shares that the arrivals `z` imply, and equal ones where nothing arrives."""
    grid = instance.grid
    z = np.maximum(z, 0)
    totals = _vertex_totals(instance, z)
    equal = np.tile(1 / grid.out_degree[grid.source], (len(z), 1))
    return np.divide(z, totals, out=equal, where=totals > 0)


def sum_by_vertex(instance: Instance, values: np.ndarray) -> np.ndarray:
    """For each vertex, sum `values` over the arcs that leave it."""
    totals = np.zeros(instance.grid.f.shape)
    np.add.at(totals.T, instance.grid.source, values.T)
    return totals


def _vertex_totals(instance: Instance, values: np.ndarray) -> np.ndarray:
    """For each arc, sum `values` over all the arcs that leave the same vertex."""
    return sum_by_vertex(instance, values)[:, instance.grid.source]


def _from_names(instance: Instance, named: Mapping[str, Any]) -> np.ndarray:
    """Give the named processors their shares, and divide the rest equally among the others."""
    shares = np.zeros(instance.shape)
    unnamed = np.ones(instance.shape, dtype=bool)
    for name, share in named.items():
        e = instance.network.index(name)
        shares[:, e] = _broadcast(share, instance.shape[:1], f"The share of {name!r}")
        unnamed[:, e] = False
    rest = np.fmax(1 - _vertex_totals(instance, shares), 0)
    return np.divide(rest, _vertex_totals(instance, unnamed), out=shares, where=unnamed)


def _broadcast(values: Any, shape: tuple[int, ...], what: str) -> np.ndarray:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} is not made of numbers. Give shares from 0 to 1.") from None
    if array.shape not in (shape, shape[1:]):
        constant = f"shape {shape[1:]}" if shape[1:] else "one number"
        raise InputError(
            f"{what} has shape {array.shape}. Give shape {shape}, for times 0 to N, "
            f"or {constant} for all times."
        )
    return np.broadcast_to(array, shape)
