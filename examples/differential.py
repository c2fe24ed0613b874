"""The least common multiple of two differential operators, checked on their solutions.

An operator kills the solutions of each of its right divisors. So the least common multiple on
that side is the equation of least order for all sums of solutions of the two.
"""

from skewinterp import (
    GMPRationals,
    PolynomialRing,
    RationalFunctions,
    gcd,
    lcm,
    operator_minimal_polynomial,
)

FIELD = RationalFunctions(GMPRationals(), "t")
OPERATORS = PolynomialRing(FIELD, derivation=FIELD.derivation(), variable="D")

EULER = OPERATORS("D^2 - (4/t)*D + 6/t^2")  # solved by t² and t³
OTHER = operator_minimal_polynomial(OPERATORS, ["t^2", "1/(t + 1)"])
SOLUTIONS = ["t^2", "t^3", "1/(t + 1)"]

if __name__ == "__main__":
    multiple = lcm(EULER, OTHER, side="right")
    print("lcm:", multiple)
    print("gcd:", gcd(EULER, OTHER, side="right"))  # t² is their common solution
    for y in *SOLUTIONS, "5t^3 - 2/(t + 1)", "t":
        print(f"applied to {y}: {multiple.operator_evaluate(y)}")
    if multiple != operator_minimal_polynomial(OPERATORS, SOLUTIONS):
        raise SystemExit("the solutions have another least operator")
    print(f"order {multiple.degree}, and no other solutions")
