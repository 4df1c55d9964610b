"""When two sums of floats count as equal. Every bound, front and "proven best" rests on this.

Adding n floats that are not negative is off by at most n / 2**53 of the sum, so `ROUNDING`
covers 90,000 terms at worst, and far more in practice. A difference is only as exact as the
larger of its terms: take the `slack` of that term, not of the result.
Sums over a view that is `integral` are exact, and get no slack.
"""

from libc.math cimport INFINITY, fabs, isinf, nextafter

cdef double ROUNDING = 1e-11


cpdef double slack(double scale, bint integral) noexcept nogil:
    """How far rounding may have moved a result whose largest term or sum was `scale`."""
    return 0 if integral or isinf(scale) else ROUNDING * fabs(scale)


cpdef double below(double cost, bint integral) noexcept nogil:
    """What is less than this is truly less than `cost`."""
    return cost - slack(cost, integral)


cpdef double above(double cost, bint integral) noexcept nogil:
    """What is more than this is truly more than `cost`."""
    return cost + slack(cost, integral)


cpdef double next_below(double cost, bint integral) noexcept nogil:
    """The greatest cost that counts as less than `cost`."""
    return cost - 1 if integral else nextafter(below(cost, False), -INFINITY)


cpdef bint ties(double a, double b, bint integral) noexcept nogil:
    """Whether two costs differ by no more than rounding."""
    return below(a, integral) <= b and below(b, integral) <= a
