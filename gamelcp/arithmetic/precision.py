"""This sets FLINT's working precision, a global that the user's program shares with ours."""

from collections.abc import Iterator
from contextlib import contextmanager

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
