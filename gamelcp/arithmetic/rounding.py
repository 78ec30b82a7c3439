"""Every bound on rounding error is built from these constants."""

# One operation on floats has at most this relative error.
ROUNDOFF = 2.0**-53
# Whole numbers below this are added and multiplied exactly, with one bit to spare.
EXACT_LIMIT = 2.0**52
# An error bound is itself worked out in floats. This factor covers the round-off in that.
SAFETY = 1.01
# This is more than underflow can lose in any one sum.
UNDERFLOW = 1e-300
# Sums of floats below this do not overflow.
SAFE_SIZE = 1e300
