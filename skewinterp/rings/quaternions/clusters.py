"""Conjugacy classes up to a relative tolerance."""

import operator
from collections.abc import Sequence

from skewinterp.rings.protocols import Scalar


def nearby_classes(points: Sequence[tuple[Scalar, Scalar]], tolerance: Scalar) -> list[list[int]]:
    """Group the positions of points (Re x, |Im x|) that agree within `tolerance`·|x|.

    Each point is the centre of a small square. A group is cut wherever its squares leave a gap
    along either axis, until no gap is left; this takes sorting, not a look at all pairs.
    """
    reals = sorted([real for real, _ in points])
    if len(reals) > 1:
        widest = tolerance * max(-reals[0], reals[-1], max([imag for _, imag in points]))
        if min(map(operator.sub, reals[1:], reals)) > widest:  # The usual case: no two are near.
            return [[n] for n in range(len(points))]
    radii = [max(abs(real), imag) * tolerance / 2 for real, imag in points]

    def cut(group: list[int], axis: int) -> list[list[int]]:
        pieces: list[list[int]] = []
        reach = None
        for start, n in sorted((points[n][axis] - radii[n], n) for n in group):
            end = points[n][axis] + radii[n]
            if reach is None or start > reach:
                pieces.append([n])
                reach = end
            else:
                pieces[-1].append(n)
                reach = max(reach, end)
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
