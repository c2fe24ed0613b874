"""Groups of nearby points.

`single_linkage` clusters the zeros of a polynomial. It compares all pairs of points, in any metric.
The nodes of a problem are too many for that, and thousands of them may lie in one class. So
`nearby_points` groups them by sorting their two coordinates, in O(N log N) comparisons.
"""

import math
import operator
from collections.abc import Iterator, Sequence
from itertools import combinations

from skewinterp.arithmetic import Scalar


def single_linkage(
    distances: Sequence[Sequence[float]], reach: float = math.inf
) -> Iterator[tuple[list[int], float]]:
    """The groups that arise when the two nearest groups are joined, while they are within `reach`.

    Each comes before those that contain it, and with its distance from the other points. That is
    given as ∞ for the groups that remain in the end. Only entries below the diagonal are read.

    >>> list(single_linkage([[], [1], [4, 5]]))
    [([0], 1), ([1], 1), ([0, 1], 4), ([2], 4), ([0, 1, 2], inf)]
    >>> list(single_linkage([[], [1], [4, 5]], reach=2))
    [([0], 1), ([1], 1), ([0, 1], inf), ([2], inf)]
    """
    span = range(len(distances))
    group_of = [[n] for n in span]
    for gap, m, n in sorted((distances[n][m], m, n) for m, n in combinations(span, 2)):
        if gap <= reach and group_of[m] is not group_of[n]:
            yield group_of[m], gap
            yield group_of[n], gap
            joined = sorted(group_of[m] + group_of[n])
            for k in joined:
                group_of[k] = joined
    yield from ((group, math.inf) for n, group in enumerate(group_of) if n == group[0])


def nearby_points(points: Sequence[tuple[Scalar, Scalar]], tolerance: Scalar) -> list[list[int]]:
    """Group the positions of the points that agree within `tolerance` times their length.

    Each point is the centre of a small square. A group is cut wherever its squares leave a gap
    along either axis, until no gap is left. Call it in the context of the scalars' field.

    >>> sorted(nearby_points([(1.0, 2.0), (1.0, -2.0), (1.0, 2.001)], 0.01))
    [[0, 2], [1]]
    """
    firsts = sorted([x for x, _ in points])
    if len(firsts) > 1:
        widest = tolerance * max(-firsts[0], firsts[-1], max([abs(y) for _, y in points]))
        if min(map(operator.sub, firsts[1:], firsts)) > widest:  # The usual case: no two are near.
            return [[n] for n in range(len(points))]
    radii = [max(abs(x), abs(y)) * tolerance / 2 for x, y in points]

    def cut(group: list[int], axis: int) -> list[list[int]]:
        starts = sorted((points[n][axis] - radii[n], n) for n in group)
        pieces, reach = [list[int]()], starts[0][0]
        for start, n in starts:
            if start > reach:
                pieces.append([])
            pieces[-1].append(n)
            reach = max(reach, points[n][axis] + radii[n])
        return pieces

    done: list[list[int]] = []
    work = [list(range(len(points)))] if points else []
    while work:
        group = work.pop()
        if len(group) == 1:
            done.append(group)
        elif len(pieces := cut(group, 0)) > 1 or len(pieces := cut(group, 1)) > 1:
            work += pieces
        else:
            done.append(sorted(group))
    return done
