"""Groups of nearby points in the plane, in O(N log N) comparisons."""

import operator
from collections.abc import Sequence

from skewinterp.arithmetic import Scalar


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
