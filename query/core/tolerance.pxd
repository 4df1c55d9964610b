cpdef double slack(double scale, bint integral) noexcept nogil
cpdef double below(double cost, bint integral) noexcept nogil
cpdef double next_below(double cost, bint integral) noexcept nogil
cpdef double above(double cost, bint integral) noexcept nogil
cpdef bint ties(double a, double b, bint integral) noexcept nogil
