"""Every bound on rounding error is built from these constants."""

# One operation on floats has at most this relative error.
ROUNDOFF = 2.0**-53
# A sum or product of whole floats is exact if it is below this, with one bit to spare.
EXACT_LIMIT = 2.0**52
# An error bound is itself worked out in floats. This factor covers the round-off in that.
SAFETY = 1.01
# This is more than underflow can lose in any one sum.
UNDERFLOW = 1e-300
# Floats overflow near 1.8e308, so a sum of 10^8 terms below this does not.
SAFE_SIZE = 1e300
# Whole numbers below this can be added a few times over without rounding.
WHOLE_LIMIT = 1 << 48
# Products of several numbers between these sizes neither underflow nor overflow.
SMALLEST_FACTOR, LARGEST_FACTOR = 1e-30, 1e30
