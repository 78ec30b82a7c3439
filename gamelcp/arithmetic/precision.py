"""This sets FLINT's working precision, a global that the user's program shares with ours.

FLINT is a C library for exact arithmetic. Its intervals for roots are worked out to this many bits.
Setting it here keeps our results from depending on what the user has chosen.
"""

from collections.abc import Iterator
from contextlib import contextmanager

# This is the precision of an ordinary float.
FLOAT_BITS = 53


@contextmanager
def flint_precision(bits: int = FLOAT_BITS) -> Iterator[None]:
    """Work to this many bits inside the block, and then put the user's setting back."""
    from flint import ctx

    usual, ctx.prec = ctx.prec, bits
    try:
        yield
    finally:
        ctx.prec = usual
