"""Newton's pass, the one road from independent conditions to a polynomial."""
