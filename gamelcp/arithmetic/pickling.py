"""Pickling what holds FLINT's polynomials or a user's lambda, both of which pickle refuses."""

import io
import pickle
from typing import Any

from gamelcp.arithmetic.formula_text import Terms, terms_of


def by_value(instance: Any) -> tuple[Any, ...]:
    """What such an object's `__reduce__` returns."""
    import cloudpickle
    from flint import fmpz_mpoly

    def reduced(polynomial: Any) -> tuple[Any, ...]:
        return polynomial_of, (terms_of(polynomial), polynomial.context().nvars())

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        dispatch_table = {**cloudpickle.Pickler.dispatch_table, fmpz_mpoly: reduced}

    fields = io.BytesIO()
    Pickler(fields).dump(vars(instance))
    return _restored, (type(instance), fields.getvalue())


def polynomial_of(terms: Terms, variables: int) -> Any:
    from flint import fmpz_mpoly_ctx

    return fmpz_mpoly_ctx.get(("x", variables), "lex").from_dict(dict(terms))


def _restored(kind: type, fields: bytes) -> Any:
    instance: Any = object.__new__(kind)
    vars(instance).update(pickle.loads(fields))
    return instance
