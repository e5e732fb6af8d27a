"""Where to draw each junction, also when the source does not say."""

import threading
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, shortest_path

from roadworks.model import Network
from roadworks.model.arrays import Floats, frozen

_PIVOTS = 30
_MOST_NODES_TO_REFINE = 300
_NETWORKS_KEPT = 6

Value = TypeVar("Value")


def per_network(compute: Callable[[Network], Value]) -> Callable[[Network], Value]:
    """Remember answers by the network's identity; hashing a big one would take as long."""
    kept: dict[int, tuple[Network, Value]] = {}
    lock = threading.Lock()

    @wraps(compute)
    def remembered(network: Network) -> Value:
        entry = kept.get(id(network)) or (network, compute(network))
        with lock:
            kept.pop(id(network), None)
            kept[id(network)] = entry
            for old in list(kept)[:-_NETWORKS_KEPT]:
                del kept[old]
        return entry[1]

    return remembered


@per_network
def positions(network: Network) -> Floats:
    """An x and a y for each node, in the network's own coordinates where it has any."""
    known = np.isfinite(network.xy).all(axis=1)
    if known.all() and not _all_in_one_spot(network.xy):
        return network.xy
    size, columns = len(network.nodes), network.columns
    roads = csr_array((np.ones(len(columns.tail)), (columns.tail, columns.head)), (size, size))
    neighbours = csr_array(roads + roads.T).sign()
    if known.sum() < 2 or _all_in_one_spot(network.xy[known]):
        return frozen(_diagram(neighbours), np.float64)
    return frozen(_fill_in(network.xy.copy(), neighbours), np.float64)


def _all_in_one_spot(xy: Floats) -> bool:
    return len(xy) > 1 and not np.ptp(xy, axis=0).any()


def _fill_in(xy: Floats, neighbours: csr_array) -> Floats:
    """Put each junction without a position beside its neighbours that have one."""
    placed = np.isfinite(xy).all(axis=1)
    corner = xy[placed].min(axis=0)
    step = np.ptp(xy[placed], axis=0).max() / np.sqrt(len(xy)) / 4
    turns = 2.4 * np.arange(len(xy))  # the golden angle keeps siblings apart
    aside = step * np.column_stack([np.cos(turns), np.sin(turns)])
    xy[~placed] = 0
    while (ready := ~placed & ((counts := neighbours @ placed.astype(float)) > 0)).any():
        xy[ready] = (neighbours @ xy)[ready] / counts[ready, None] + aside[ready]
        placed |= ready
    xy[~placed] = corner + aside[~placed]
    return xy


def _diagram(neighbours: csr_array) -> Floats:
    """Each connected part drawn with roads of about equal length, the parts side by side."""
    parts, part_of = connected_components(neighbours, directed=False)
    xy, left = np.zeros((len(part_of), 2)), 0.0
    for part in range(parts):
        members = np.flatnonzero(part_of == part)
        drawn = _spread(neighbours[members][:, members])
        xy[members] = drawn - drawn.min(axis=0) + (left, 0)
        left = xy[members, 0].max() + 1
    return xy


def _spread(neighbours: csr_array) -> Floats:
    """Brandes and Pich, "Eigensolver Methods for Progressive Multidimensional Scaling of Large
    Data" (2007); on small networks followed by stress majorisation."""
    size = neighbours.shape[0]
    if size < 3:
        return np.column_stack([np.arange(size, dtype=np.float64), np.zeros(size)])
    rows = [shortest_path(neighbours, unweighted=True, indices=0)]
    while len(rows) < min(size, _PIVOTS):
        farthest = int(np.min(rows, axis=0).argmax())
        rows.append(shortest_path(neighbours, unweighted=True, indices=farthest))
    squares = np.square(rows).T
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    axes, weights, _ = np.linalg.svd(centred, full_matrices=False)
    xy = axes[:, :2] * np.sqrt(weights[:2])
    xy *= np.max(rows) / np.ptp(xy, axis=0).max()
    # Junctions with the same neighbours would otherwise hide each other.
    xy += np.random.default_rng(0).uniform(-0.1, 0.1, xy.shape)
    if size > _MOST_NODES_TO_REFINE:
        return np.asarray(xy)
    return _refine(xy, shortest_path(neighbours, unweighted=True))


def _refine(xy: Floats, hops: Floats) -> Floats:
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    for _ in range(60):
        apart = np.linalg.norm(xy[:, None] - xy[None], axis=2)
        pull = weights * hops / np.maximum(apart, 1e-9)
        xy = inverse @ (np.diag(pull.sum(axis=1)) - pull) @ xy
    return xy
