"""This pickles objects that hold FLINT's polynomials or a user's lambda, which pickle refuses.

Results are pickled to be saved or sent between processes. FLINT is a C library for exact
arithmetic. Its polynomial 3*V^2, in V and C, is stored as the terms [((2, 0), 3)], each with its
powers and its coefficient, and is rebuilt from those on loading.
"""

import io
import pickle
from typing import Any

from gamelcp.arithmetic.formula_text import Polynomial, Terms, terms_of


def by_value(instance: object) -> tuple[Any, ...]:
    """Return what the instance's `__reduce__` should: a function to rebuild it, and arguments.

    Its fields go through cloudpickle, which can store a lambda. Polynomials go as their terms.
    """
    import cloudpickle
    from flint import fmpz_mpoly

    def reduced(polynomial: Polynomial) -> tuple[Any, ...]:
        return polynomial_of, (terms_of(polynomial), polynomial.context().nvars())

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        dispatch_table = {**cloudpickle.Pickler.dispatch_table, fmpz_mpoly: reduced}

    fields = io.BytesIO()
    Pickler(fields).dump(vars(instance))
    return _restored, (type(instance), fields.getvalue())


def polynomial_of(terms: Terms, variables: int) -> Polynomial:
    """Build the polynomial with these terms, in this number of variables."""
    from flint import fmpz_mpoly_ctx

    # The variables are named x0, x1 and so on, and "lex" sorts the terms by their powers in turn.
    return fmpz_mpoly_ctx.get(("x", variables), "lex").from_dict(dict(terms))


def _restored(kind: type, fields: bytes) -> object:
    """Rebuild an instance from its pickled fields, without calling its `__init__`."""
    instance: object = object.__new__(kind)
    vars(instance).update(pickle.loads(fields))
    return instance
