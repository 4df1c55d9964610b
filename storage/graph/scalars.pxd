from libc.stdint cimport int64_t

# In the order in which `compare` puts them. Truth values are the integers 0 and 1.
cdef enum Type:
    MISSING, INTEGER, REAL, TIME, TEXT, OTHER

cdef enum Operation:
    ADD, SUBTRACT, MULTIPLY, DIVIDE, ROUND_TO, NEGATE, ABS, ROUND, SQRT, LOG, EXP


cdef struct Scalar:
    Type type
    int64_t integer  # Also a time's microseconds, and the size of text.
    double real  # Set for an INTEGER too.
    const char* text


cdef int compare(const Scalar* a, const Scalar* b) noexcept nogil
cdef void calculate(Operation operation, Scalar* a, const Scalar* b) noexcept nogil
cdef void haversine(Scalar* degrees, Scalar* out) noexcept nogil
cdef void unpack(const unsigned char* data, Py_ssize_t size, Scalar* out) noexcept nogil


cdef inline void set_integer(Scalar* out, int64_t value) noexcept nogil:
    out.type, out.integer, out.real = INTEGER, value, <double>value


cdef inline void set_real(Scalar* out, double value) noexcept nogil:
    """A result that is not a finite number has no value."""
    out.type, out.real = REAL if value - value == 0 else MISSING, value


cdef inline bint is_number(const Scalar* value) noexcept nogil:
    return value.type == INTEGER or value.type == REAL


cdef inline bint are_comparable(const Scalar* a, const Scalar* b) noexcept nogil:
    return (is_number(a) and is_number(b)) or (a.type == b.type and a.type != OTHER)
