"""The one way in for the arrays, frames, records and polynomials of other libraries.

Columns and fields that have labels are matched by those labels, never by their position. Values
are recognised by their attributes, so that no library has to be imported.
"""

import numbers
import operator
import re
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from functools import lru_cache, reduce
from itertools import takewhile, zip_longest
from typing import Any, TypeVar, cast

from skewinterp import limits
from skewinterp.arithmetic import fraction
from skewinterp.errors import CoercionError, SkewInterpError
from skewinterp.lazy import np
from skewinterp.notation import brief, quoted

T = TypeVar("T")

Foreign = Any
"""An object of another library, known only by its attributes."""

_REAL_PARTS = "0", "1", "r", "re", "real", "s", "scalar", "w"
COMPONENTS = (
    *map(tuple, ("0123", "1234", "abcd")),
    ("", *"ijk"),
    *((real, *units) for units in ("xyz", "ijk") for real in _REAL_PARTS),
)
"""The usual names of a quaternion's components, the real part first."""

_POSITION = re.compile(r"(column|field|f)?_?-?[0-9]+")
"""A label that a library makes up for a column that has none."""


class Row(dict[object, Foreign]):
    """A row of a frame. Unlike the keys of other mappings, its labels have a meaningful order."""


def plain_label(label: object) -> str:
    """A label in lower case, without spaces and signs."""
    return re.sub(r"[\W_]", "", str(label)[:200].lower())


def are_positions(labels: Iterable[object]) -> bool:
    """Whether the labels are mere positions, such as 0, 1, 2 or column_1, column_2."""
    return all(_POSITION.fullmatch(str(label)) for label in labels)


def component_order(labels: Sequence[object]) -> list[int] | None:
    """Where the parts of 1, i, j and k stand among `labels`, if these name them.

    >>> component_order(["rot.x [-]", "rot.y [-]", "rot.z [-]", "rot.w [-]"])
    [3, 0, 1, 2]
    """
    if len(labels) != 4 or are_positions(labels):
        return None
    names = list(map(plain_label, labels))
    for _ in range(2):  # Cut off the common prefix and reverse; the second round cuts the suffix.
        shared = len(list(takewhile(lambda c: len(set(c)) == 1, zip(*names, strict=False))))
        names = [name[shared:][::-1] for name in names]
    if sorted(names) == [*"1234"] != names:
        return None  # Out of order, as in q4, q1, q2, q3, the real part may be the fourth.
    known = (four for four in COMPONENTS if sorted(four) == sorted(names))
    return [names.index(name) for name in next(known, ())] or None


def shape_of(value: object) -> tuple[int, ...]:
    """The shape of an array, a frame or a matrix. It is () for a scalar, and for a mere list."""
    shape = getattr(value, "shape", ())
    return shape if isinstance(shape, tuple) else ()


def has_dtype(value: object) -> bool:
    """Whether `value` is an array or a column whose entries have one machine type."""
    return hasattr(value, "dtype")


def is_library_matrix(value: object) -> bool:
    """Whether `value` is a matrix of SymPy, mpmath or FLINT, whose `tolist` gives its rows."""
    return hasattr(value, "tolist") and not has_dtype(value)


def is_frame(value: Foreign) -> bool:
    """Whether `value` has rows and named columns: a data frame or a structured array."""
    return hasattr(type(value), "columns") or bool(_fields(value) and value.ndim == 1)


def _fields(value: Foreign) -> Sequence[str] | None:
    """The names in a structured array of NumPy, or in one of its records."""
    return getattr(value.dtype, "names", None) if hasattr(type(value), "dtype") else None


def labels_of(value: Foreign) -> Sequence[object] | None:
    """The labels of the columns of a frame, or of the parts of a record."""
    kind = type(value)
    if isinstance(value, Mapping):
        return list(value)
    if hasattr(kind, "columns"):
        return list(value.columns)
    if hasattr(kind, "_fields"):
        return list(value._fields)
    if hasattr(kind, "keys") and hasattr(kind, "__len__"):
        return list(value.keys())
    if hasattr(kind, "indexes") and value.dims and value.dims[-1] in value.indexes:
        return list(value.indexes[value.dims[-1]])  # The last axis of an array of xarray.
    return _fields(value)


def cells_of(record: Foreign) -> list[Foreign]:
    """The parts of a record, in the order of its labels."""
    if fields := _fields(record):
        return [record[name] for name in fields]
    return list(record.values() if isinstance(record, Mapping) else entries(record))


def is_galois(value: object) -> bool:
    """Whether `value` is a scalar or an array of the package galois."""
    return is_galois_field(type(value))


def is_galois_field(value: object) -> bool:
    """Whether `value` is a field of the package galois, which is the class of its arrays."""
    return hasattr(value, "irreducible_poly")


def is_galois_polynomial(value: Foreign) -> bool:
    """Whether `value` is a `galois.Poly`."""
    return hasattr(type(value), "nonzero_coeffs") and is_galois(value.coeffs)


def is_sympy(value: object) -> bool:
    """Whether `value` is an expression or a polynomial of SymPy."""
    return hasattr(type(value), "as_expr") and hasattr(type(value), "free_symbols")


def is_sympy_number(value: object) -> bool:
    """Whether `value` is an expression of SymPy without symbols, such as 1/2, √2 or 1 + I."""
    return getattr(value, "is_number", False) is True


def is_sympy_operator(value: object) -> bool:
    """Whether `value` is a differential or a recurrence operator of `sympy.holonomic`."""
    return type(value).__module__.startswith("sympy.holonomic.") and hasattr(value, "listofpoly")


def flint_type(value: object) -> str:
    """The name of python-flint's class of `value`, such as "fmpq"; empty if it has none."""
    return _ancestor_in("flint.", cast(type, type(value)))


@lru_cache(maxsize=256)
def _ancestor_in(package: str, kind: type) -> str:
    return next((k.__name__ for k in kind.__mro__ if k.__module__.startswith(package)), "")


def plain_number(value: Foreign) -> Foreign:
    """An integer or a rational of python-flint as an `int` or a `Fraction`; all else as it is."""
    if (kind := flint_type(value)) == "fmpq":
        return int(value.p) if value.q == 1 else fraction(value.p, value.q)
    return int(value) if kind == "fmpz" else value


def is_number(value: object) -> bool:
    """Whether `value` is a number. Those of python-flint are not registered with `numbers`."""
    return isinstance(value, numbers.Number) or flint_type(value) in ("fmpz", "fmpq", "arb")


def has_integer_ratio(value: object) -> bool:
    """Whether `value` is a real number that tells its exact value, like the floats of NumPy."""
    return isinstance(value, numbers.Real) and hasattr(value, "as_integer_ratio")


def has_mpf(value: object) -> bool:
    """Whether `value` has a fixed `_mpf_`, the form in which mpmath holds a float.

    A constant of mpmath does not. It is callable, and has as many bits as mpmath's context.
    """
    return hasattr(value, "_mpf_") and not callable(value)


def is_quaternionic(value: Foreign) -> bool:
    """Whether `value` is an array of the package quaternionic, with components on its last axis."""
    return bool(_ancestor_in("quaternionic.", cast(type, type(value))))


def is_quaternion(value: Foreign) -> bool:
    """Whether `value` is one quaternion of another library, or a record that names its parts."""
    if is_quaternionic(value):
        return bool(value.ndim == 1)
    if is_frame(value) or shape_of(value) not in ((), (4,)):
        return False
    if (labels := labels_of(value)) is not None:
        return component_order(labels) is not None
    if type(value).__module__.startswith("sympy."):
        return type(value).__name__ == "Quaternion"
    return all(hasattr(value, name) for name in "wxyz")


def is_rotation(value: object) -> bool:
    """Whether `value` is a `Rotation` of SciPy."""
    return hasattr(value, "as_quat")


def is_collection(value: object) -> bool:
    """Whether `value` holds several values. Text, a quaternion and an array without axes do not."""
    if type(value) in (list, tuple) or isinstance(value, Mapping):
        return True
    return (
        isinstance(value, Iterable)
        and not isinstance(value, str)
        and getattr(value, "ndim", None) != 0
        and not is_quaternion(value)
    )


def _wraps_its_numbers(array: Foreign) -> bool:
    """Whether even one entry is of the array's class, as with a galois field or a physical unit."""
    return isinstance(array[(0,) * array.ndim], type(array))


def plain_array(values: Foreign) -> Foreign:
    """`values` as a bare NumPy array; `None` if it is none, or would lose a field or a unit."""
    if not (hasattr(values, "__array__") and hasattr(getattr(values, "dtype", None), "kind")):
        return None
    if isinstance(values, np.ndarray) and type(values) is not np.ndarray:
        if (masked := sys.modules.get("numpy.ma")) and isinstance(values, masked.MaskedArray):
            hidden = np.ascontiguousarray(masked.getmaskarray(values)).view(bool)
            if hidden.any():
                row = hidden.reshape(len(values) if values.ndim else 1, -1).any(axis=1).argmax()
                raise CoercionError(f"entry {row} of the array is masked; drop it or fill it first")
        elif not is_quaternionic(values) and values.size and _wraps_its_numbers(values):
            return None
    return np.asarray(values)


def column_array(column: Foreign) -> Foreign:
    """`plain_array` for a column of a frame, which may have a type of its own library."""
    return column.to_numpy() if hasattr(column, "to_numpy") else plain_array(column)


def columns_of(values: Foreign) -> tuple[Sequence[object], list[Foreign]] | None:
    """The labels and the columns of anything that has labelled columns."""
    framed = is_frame(values)
    if not (framed or getattr(values, "ndim", None) == 2) or (labels := labels_of(values)) is None:
        return None
    if len(set(labels)) < len(labels):
        raise CoercionError(f"two columns have one label, among {brief(labels)}")
    rows = list(values.index) if hasattr(type(values), "index") and len(values) == 4 else []
    has_units = any(plain_label(row).endswith(("x", "i")) for row in rows)
    if has_units and component_order(rows) and are_positions(labels):
        raise CoercionError(f"the components {brief(rows)} label the rows; transpose the frame")
    return labels, [values[label] for label in labels] if framed else list(plain_array(values).T)


def entries(values: Iterable[Foreign]) -> Iterable[Foreign]:
    """The entries of a collection. Several labelled columns give a `Row` for each row."""
    if type(values) in (list, tuple):
        return values
    if table := columns_of(values):
        labels, columns = table
        if len(columns) == 1:
            return entries(columns[0])
        rows = zip(*map(entries, columns), strict=True)
        return (Row(zip(labels, row, strict=True)) for row in rows)
    if (array := plain_array(values)) is None or (is_quaternionic(values) and array.ndim > 1):
        return values
    cells: Iterable[Foreign] = array.tolist() if array.dtype.kind in "fiuc" else array
    return cells


def take_in(element: Callable[[Foreign], T], values: Foreign) -> list[T]:
    """Apply `element` to each entry of a collection. In an array, an error names its row."""
    if not is_collection(values):
        raise CoercionError(f"expected several values, not the single one {quoted(values)}")
    given, taken = entries(values), []
    try:
        for value in given:
            taken.append(element(value))
    except SkewInterpError as error:
        if shape_of(values):
            error.args = (f"row {len(taken)}: {error}",)
        raise
    return taken


def pairs(given: Foreign) -> Iterable[Foreign]:
    """The entries of a mapping, of a sequence of pairs, or of a frame of nodes and values."""
    if isinstance(given, Mapping):
        return given.items()
    return map(_pair, entries(given))


def _pair(entry: Foreign) -> Foreign:
    """A record as (node, value), by the labels that begin with these words, or else in order."""
    if type(entry) in (list, tuple) or (labels := labels_of(entry)) is None:
        return entry
    cells = cells_of(entry)
    found = [
        {key: x for key, x in zip(labels, cells, strict=True) if plain_label(key).startswith(word)}
        for word in ("node", "value")
    ]
    if len(cells) == 2:
        first, second = labels
        return cells[::-1] if first in found[1] or second in found[0] else cells
    if sum(map(len, found)) < len(cells) or not all(found):
        raise CoercionError(f"expected the labels node and value alone, not {brief(labels)}")
    return [part if len(part) > 1 else next(iter(part.values())) for part in found]


def coefficients_of(value: Foreign, variable: str, central: bool) -> Iterable[object]:
    """The coefficients, lowest first, in a sequence or in a polynomial of SymPy or NumPy.

    Any other value is a constant. `central` tells whether the `variable` commutes with constants.
    """
    if is_sympy(value):
        value = _of_sympy(value.as_expr(), variable, central)
    elif "numpy" in sys.modules and hasattr(type(value), "deriv"):
        value = _of_numpy(value)
    if isinstance(value, Mapping | Set | bytes) or flint_type(value).endswith("_mat"):
        raise CoercionError(f"expected coefficients in order, lowest first, not {brief(value)}")
    return cast(Iterable[object], value) if is_collection(value) else (value,)


def _of_numpy(value: Foreign) -> Foreign:
    """The coefficients of a polynomial of NumPy, which may have another order or basis."""
    if isinstance(value, np.poly1d):
        return value.coeffs[::-1]
    if not hasattr(value, "window"):
        return value
    powers = np.polynomial.Polynomial
    plain = isinstance(value, powers) and np.array_equal(value.domain, value.window)
    return (value if plain else value.convert(kind=powers)).coef


def _of_sympy(expression: Foreign, variable: str, central: bool) -> Foreign:
    """The coefficients of an expression in `variable`; the expression itself if it is constant."""
    symbols = [x for x in expression.free_symbols if str(x) == variable]
    if not symbols:
        return expression
    if not central:
        raise CoercionError(
            f"SymPy lets {variable} commute with the coefficients, and this ring does not. "
            "Give text, or the list of coefficients"
        )
    if is_quaternion(expression):
        parts = (coefficients_of(part, variable, central) for part in expression.args)
        return [type(expression)(*row) for row in zip_longest(*parts, fillvalue=0)]
    # The domain of all expressions leaves each number as exact as it is.
    usable = len(symbols) == 1 and expression.is_commutative
    if not usable or (poly := expression.as_poly(symbols[0], domain="EX")) is None:
        raise CoercionError(f"SymPy's {brief(expression, 60)} is no polynomial in {variable}")
    return poly.all_coeffs()[::-1]


def from_sympy(value: Foreign, number: Callable[[object], T], symbols: Mapping[str, T]) -> T:
    """Compute the value of an expression of SymPy, keeping the order of its products.

    Symbols are found by their names, and SymPy's `I` as "i". `number` gets each rational part as
    an int or a Fraction, and any other constant, such as a float or a root, as it is.

    >>> import fractions, sympy
    >>> from_sympy(sympy.sympify("1/(x + 1)^2"), int, {"x": fractions.Fraction(1, 2)})
    Fraction(4, 9)
    """
    e = value.as_expr()
    if e.is_Rational:
        return number(int(e.p) if e.q == 1 else fraction(e.p, e.q))
    name = e.name if e.is_Symbol else "i" if e.is_Atom and e.is_imaginary else ""
    if name in symbols:
        return symbols[name]
    operands = (from_sympy(x, number, symbols) for x in e.args)
    if e.is_Add or e.is_Mul:
        return reduce(operator.add if e.is_Add else operator.mul, operands)
    if e.is_Pow and e.exp.is_Integer:
        limits.check("an exponent", abs(int(e.exp)), limits.EXPONENT)
        return cast(T, operator.pow(next(operands), int(e.exp)))
    if e.is_number and e.is_extended_real:
        return number(e)
    known = ", ".join(symbols) or "none"
    raise CoercionError(f"cannot take in SymPy's {brief(e, 60)} (known symbols: {known})")
