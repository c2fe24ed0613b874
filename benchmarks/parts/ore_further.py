"""More rows for operators: products, common factors, and a twisted number field."""

from parts import ore

LONG = True


def run() -> None:
    ore.run(further=True)
