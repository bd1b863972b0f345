import pytest

from sigmacheck import Derivation


@pytest.fixture(scope="session")
def ledger_assuming():
    """Checks tables of claims, each as (left side, right side) and then its conditions."""

    def check(*tables):
        notes = Derivation("Table")
        for table in tables:
            for name, (lhs, rhs, *conditions) in table.items():
                notes.equation(name, lhs, rhs, assuming=conditions)
        return notes.verify(jobs=1, timeout=900)

    return check


@pytest.fixture(scope="session")
def ledger_of():
    """Checks a table of claims, each as (left side, right side) with or without `where`."""

    def check(*tables, seed=0):
        notes = Derivation("Table")
        for table in tables:
            for name, (lhs, rhs, *where) in table.items():
                notes.equation(name, lhs, rhs, where=where[0] if where else None)
        return notes.verify(seed=seed, jobs=1, timeout=60)

    return check
