"""Claims that are more than two scalar formulas. Each module has `PAIRS`, and a second batch in `LATER`."""
