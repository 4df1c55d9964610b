"""The values of expressions, and their arithmetic.

Integers stay exact until they outgrow 64 bits. The difference of two times is in seconds, as is
a number that is added to a time. Anything else that makes no sense has no value.
"""

from libc.math cimport M_PI, asin, cos, exp, fabs, log, nearbyint, pow, sin, sqrt
from libc.stdint cimport INT64_MIN, int8_t, uint64_t
from libc.string cimport memcmp, memcpy

cdef double EARTH_METRES = 6371000, MICROSECONDS = 1e6
# A result whose float is below this fits an int64, however the float was rounded.
cdef double FITS = 9.2233720368547e18, INT64_END = 2.0**63


cdef int compare(const Scalar* a, const Scalar* b) noexcept nogil:
    """-1, 0 or 1, exactly. Values that are not comparable are ordered by their types."""
    cdef int order
    if not are_comparable(a, b):
        return -1 if a.type < b.type else 1
    if a.type == TEXT:
        order = memcmp(a.text, b.text, min(a.integer, b.integer)) if a.integer and b.integer else 0
        if order:
            return -1 if order < 0 else 1
    elif a.type == REAL or b.type == REAL:
        if a.real != b.real or a.type == b.type:
            return (a.real > b.real) - (a.real < b.real)
        if a.type == REAL:
            return -compare(b, a)
        if b.real >= INT64_END:
            return -1
        return (a.integer > <int64_t>b.real) - (a.integer < <int64_t>b.real)
    return (a.integer > b.integer) - (a.integer < b.integer)


cdef void calculate(Operation operation, Scalar* a, const Scalar* b) noexcept nogil:
    """Replace `a` with the result. An operation on one value is given it twice."""
    if not (is_number(a) and is_number(b)):
        calculate_times(operation, a, b)
        return
    cdef double x = a.real, y = b.real, result
    cdef bint whole = a.type == INTEGER and b.type == INTEGER
    cdef uint64_t i = a.integer if whole else 0, j = b.integer if whole else 0, exact = 0
    if operation == ADD:
        result, exact = x + y, i + j
    elif operation == SUBTRACT:
        result, exact = x - y, i - j
    elif operation == MULTIPLY:
        result, exact = x * y, i * j
    elif operation == NEGATE or (operation == ABS and x < 0):
        result, exact = -x, 0 - i
    elif operation == ABS or (operation == ROUND and whole):
        result, exact = x, i
    elif operation == ROUND:
        result, whole = nearbyint(x), True
        exact = <int64_t>result if fabs(result) < FITS else 0
    else:
        result, whole = real_result(operation, x, y), False
    if whole and fabs(result) < FITS:
        set_integer(a, <int64_t>exact)
    else:
        set_real(a, result)


cdef inline double real_result(Operation operation, double x, double y) noexcept nogil:
    cdef double scale
    if operation == DIVIDE:
        return x / y
    if operation == ROUND_TO:
        scale = pow(10, fabs(y))
        if y < 0:
            return nearbyint(x / scale) * scale
        return nearbyint(x * scale) / scale if fabs(x * scale) < FITS else x
    if operation == SQRT:
        return sqrt(x)
    return log(x) if operation == LOG else exp(x)


cdef void calculate_times(Operation operation, Scalar* a, const Scalar* b) noexcept nogil:
    cdef Scalar time = a[0] if a.type == TIME else b[0], span = b[0] if a.type == TIME else a[0]
    cdef bint shifts = operation == ADD or (operation == SUBTRACT and a.type == TIME)
    cdef int64_t shift
    if a.type == TIME and b.type == TIME and operation == SUBTRACT:
        set_real(a, (a.integer - b.integer) / MICROSECONDS)
    elif shifts and time.type == TIME and is_number(&span) and fabs(span.real) < 1e12:
        shift = <int64_t>nearbyint(span.real * MICROSECONDS)
        a.type, a.integer = TIME, time.integer + (shift if operation == ADD else -shift)
    else:
        a.type = MISSING


cdef void haversine(Scalar* degrees, Scalar* out) noexcept nogil:
    """The metres along a great circle between two pairs of latitude and longitude."""
    cdef double angles[4]
    cdef int i
    for i in range(4):
        if not is_number(&degrees[i]):
            out.type = MISSING
            return
        angles[i] = degrees[i].real * (M_PI / 180)
    cdef double north = sin((angles[2] - angles[0]) / 2), east = sin((angles[3] - angles[1]) / 2)
    cdef double share = north * north + cos(angles[0]) * cos(angles[2]) * east * east
    set_real(out, 2 * EARTH_METRES * asin(sqrt(1 if share > 1 else share)))


cdef void unpack(const unsigned char* data, Py_ssize_t size, Scalar* out) noexcept nogil:
    """Read a msgpack number, truth value, string or timestamp. Anything else is OTHER."""
    cdef int tag = data[0] if size else 0xC0
    cdef uint64_t bits = big_endian(data + 1, size - 1) if 1 < size <= 9 else 0
    cdef int unused = 64 - 8 * (size - 1) if 1 < size <= 9 else 0
    cdef Py_ssize_t header
    out.type = OTHER
    if tag < 0x80 or tag >= 0xE0:
        set_integer(out, <int8_t>tag)
    elif tag == 0xC2 or tag == 0xC3:
        set_integer(out, tag == 0xC3)
    elif 0xA0 <= tag <= 0xBF or 0xD9 <= tag <= 0xDB:
        header = 1 if tag <= 0xBF else 1 + (1 << (tag - 0xD9))
        out.type, out.text, out.integer = TEXT, <const char*>data + header, max(size - header, 0)
    elif tag == 0xCB:
        memcpy(&out.real, &bits, 8)
        out.type = REAL if out.real == out.real else MISSING
    elif 0xCC <= tag <= 0xCF and bits >= <uint64_t>INT64_MIN:
        set_real(out, <double>bits)
    elif 0xCC <= tag <= 0xD3:
        set_integer(out, <int64_t>(bits << unused) >> unused if tag >= 0xD0 else <int64_t>bits)
    elif tag == 0xD6 and size == 6:
        set_time(out, big_endian(data + 2, 4), 0)
    elif tag == 0xD7 and size == 10:
        bits = big_endian(data + 2, 8)
        set_time(out, bits & ((1ULL << 34) - 1), bits >> 34)
    elif tag == 0xC7 and size == 15:
        set_time(out, big_endian(data + 7, 8), big_endian(data + 3, 4))


cdef inline uint64_t big_endian(const unsigned char* data, Py_ssize_t size) noexcept nogil:
    cdef uint64_t bits = 0
    cdef Py_ssize_t i
    for i in range(size):
        bits = bits << 8 | data[i]
    return bits


cdef inline void set_time(Scalar* out, uint64_t seconds, uint64_t nanoseconds) noexcept nogil:
    out.type, out.integer = TIME, <int64_t>(seconds * 1000000 + nanoseconds // 1000)
