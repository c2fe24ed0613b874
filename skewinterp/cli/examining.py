"""The commands that read a polynomial: evaluate, zeros and factor."""

from argparse import Namespace

from skewinterp.algorithms.factoring.factor import Zeros, approximate_zeros, factor, zeros
from skewinterp.algorithms.interpolation.solution_set import SolutionSet
from skewinterp.cli import effort, inputs
from skewinterp.cli.reports import Equation, Job, Report, count
from skewinterp.errors import InputError, UnsupportedError
from skewinterp.io.ring_records import Record, encode_ring
from skewinterp.io.saved import encode_element, encode_polynomial, envelope
from skewinterp.polynomial import Polynomial
from skewinterp.rings.protocols import E, Scalar
from skewinterp.rings.shortcuts import Side


def run_evaluate(options: Namespace) -> Report:
    found = inputs.result(options.polynomial, inputs.chooser(options))
    f = found.polynomial if isinstance(found, SolutionSet) else found
    base, nodes = f.ring.base, inputs.nodes(options, f.ring)
    if nodes and not options.force:
        effort.check_values(f, nodes)
    values = f.evaluate_many(nodes, side=options.side)

    def document() -> Record:
        return envelope("values", f.ring) | {
            "side": options.side,
            "nodes": [encode_element(base, x) for x in nodes],
            "values": [encode_element(base, x) for x in values],
        }

    return Report([], [(f"f({a})", c) for a, c in zip(nodes, values, strict=True)], document)


def _zero_equations(found: Zeros[E], prefix: str = "") -> list[Equation]:
    counts, several = found.multiplicities, "sphere" if found.ring.core.quaternionic else "class"
    return [
        (prefix + name + f" (multiplicity {counts[x]})" * (counts[x] > usual), x)
        for name, x, usual in [
            *(("zero", x, 1) for x in found.isolated),
            *((several, p, p.degree) for p in found.spherical),
        ]
    ]


def _zero_record(found: Zeros[E]) -> Record:
    return {
        "isolated": [encode_element(found.ring.base, x) for x in found.isolated],
        "spherical": list(map(encode_polynomial, found.spherical)),
        "multiplicities": list(found.multiplicities.values()),
    }


def _census(found: Zeros[E]) -> str:
    several = "sphere" if found.ring.core.quaternionic else "larger set"
    return (
        f"{count(len(found.isolated), 'isolated zero')} and {count(len(found.spherical), several)}"
    )


def _approximated(f: Polynomial[E], side: Side, bits: int) -> Zeros[Scalar] | None:
    """The zeros to `bits` bits, or to as many more as tell them apart."""
    try:
        return approximate_zeros(f, side=side, precision=bits)
    except UnsupportedError:  # The ring lies in no real or complex one.
        return None
    except InputError:
        if bits > 2**16:
            raise
        return _approximated(f, side, 2 * bits)


def run_zeros(options: Namespace) -> Job:
    f = inputs.polynomial(options.polynomial, inputs.chooser(options))
    if not options.force:
        effort.check_factoring(f)
    return lambda: _zeros(f, options)


def _zeros(f: Polynomial[E], options: Namespace) -> Report:
    found = zeros(f, side=options.side)
    sentences = [f"On the {options.side} side: {_census(found)} of zeros."]
    equations, factors = _zero_equations(found), found.factors
    document = envelope("zeros", f.ring) | {"side": options.side} | _zero_record(found)
    document["remainder"] = encode_polynomial(found.remainder)
    document["factors"] = factors and list(map(encode_polynomial, factors))
    if factors:
        equations.append(("f", "*".join(f"({g})" for g in factors)))
    if found.remainder.degree > 0:
        equations.append(("remainder", found.remainder))
        sentences.append("The zeros of the remainder are not in this ring.")
        if f.ring.base.exact and f.ring.core.quaternionic and not options.force:
            effort.check_approximating(f, options.bits)
        if f.ring.base.exact and (near := _approximated(f, options.side, options.bits)):
            ring = encode_ring(near.ring)
            sentences.append(
                f"Approximately, all are {_census(near)}, right to {options.bits} bits."
            )
            equations += _zero_equations(near, "approximate ")
            document["approximate"] = {"ring": ring} | _zero_record(near)
    return Report(sentences, equations, lambda: document)


def run_factor(options: Namespace) -> Job:
    f = inputs.polynomial(options.polynomial, inputs.chooser(options))
    if not options.force:
        effort.check_factoring(f)
    return lambda: _factors(f)


def _factors(f: Polynomial[E]) -> Report:
    found = factor(f)
    names = [f"p{n}" for n in range(1, len(found.factors) + 1)]
    sentence = f"f is the unit times {count(len(names), 'irreducible factor')}, in this order."
    document = envelope("factors", f.ring) | {
        "unit": encode_element(f.ring.base, found.unit),
        "factors": list(map(encode_polynomial, found.factors)),
    }
    equations = [("unit", found.unit), *zip(names, found.factors, strict=True)]
    return Report([sentence], equations, lambda: document)
