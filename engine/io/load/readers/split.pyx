"""Splitting delimited text into rows and cells, and gathering a column as Arrow buffers.

Arrow's own reader has no line numbers, comments or runs of spaces, and takes a stray quote in
silence. Cells are trimmed unless quoted. An interval such as `[3, 5]` is one cell.
Cost: one pass to split and one to gather. Invariant: the text ends in a line break, which stops
every scan.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libc.string cimport memchr, memcpy, memset

from wgsdb.storage.containers.vector cimport Vector, address, push
from wgsdb.storage.graph.cells cimport parse_plain_int

import numpy as np

cpdef enum Mark:
    PLAIN = 0
    MARKED = 1  # It starts with # or %, which may begin a comment or an id.
    COMMENT = 2
    BAD_QUOTE = 3

cdef enum:
    ESCAPED = 1 << 30  # In a cell's size: it holds doubled quotes.

ROW = np.dtype([("line", "i8"), ("first", "u4"), ("cells", "u4"), ("filled", "u4"), ("mark", "u4")])


cdef struct Cell:
    uint32_t start
    uint32_t size


cdef struct Row:
    int64_t line
    uint32_t first
    uint32_t cells
    uint32_t filled  # Cells up to the last that is not empty.
    uint32_t mark


@cython.final
cdef class Split:
    """The rows of `data` that are not empty. A `delimiter` of " " is any run of blanks.

    `comment` is the one character that starts a comment, "" for none, or None to mark the lines
    that look like one. Unless `final`, a row whose quote is still open is left for the next
    block: `used` bytes were split, and `line` is the line that follows them.
    """

    cdef readonly bytes data
    cdef readonly Py_ssize_t used
    cdef readonly int64_t line
    cdef readonly object rows
    cdef Vector cells, row_vector
    cdef const uint8_t* text
    cdef const uint8_t* end
    cdef uint8_t delimiter
    cdef int comment
    cdef bint final
    cdef uint8_t stops[256]
    cdef uint8_t blanks[256]

    def __cinit__(self, bytes data, str delimiter, comment, int64_t line, bint final):
        assert data.endswith((b"\n", b"\r")) and len(data) < ESCAPED
        self.data, self.line, self.final = data, line, final
        self.text = data
        self.end = self.text + len(data)
        self.delimiter = ord(delimiter)
        self.comment = -1 if comment is None else ord(comment) if comment else 256
        self.blanks[c" "] = True
        self.blanks[c"\t"] = delimiter != "\t"
        self.stops[c"\n"] = self.stops[c"\r"] = self.stops[self.delimiter] = True
        self.stops[c"\t"] = delimiter in " \t"
        self.cells, self.row_vector = Vector(sizeof(Cell)), Vector(sizeof(Row))
        cdef const uint8_t* at = self.text
        cdef const uint8_t* after
        with nogil:
            self.cells.reserve((self.end - at) // 4)
            self.row_vector.reserve((self.end - at) // 12)
            while at < self.end:
                after = self.split_row(at)
                if after == at:
                    break
                at = after
        self.used = at - self.text
        self.rows = np.frombuffer(self.row_vector if self.row_vector.size else b"", ROW)

    def row(self, Py_ssize_t index):
        """One row's cells as text, or the first few thousand."""
        cdef Cell* cells = <Cell*>self.cells.data + <Py_ssize_t>self.rows[index]["first"]
        cdef Py_ssize_t i
        texts = []
        for i in range(min(int(self.rows[index]["cells"]), 4096)):
            text = self.data[cells[i].start:cells[i].start + cells[i].size % ESCAPED].decode()
            texts.append(text.replace('""', '"') if cells[i].size & ESCAPED else text)
        return texts

    def column(self, row_array, uint32_t position):
        """The int32 offsets and the bytes of one cell of each of some of `rows`."""
        cdef const Row* rows = <const Row*>address(row_array, sizeof(Row), len(row_array))
        cdef const Cell* cells = <const Cell*>self.cells.data + position
        cdef Py_ssize_t i, size = 0, count = len(row_array)
        with nogil:
            for i in range(count):
                if position < rows[i].cells:
                    size += cells[rows[i].first].size % ESCAPED
        offset_array, byte_array = np.empty(count + 1, np.int32), np.empty(size + 16, np.uint8)
        cdef int32_t* offsets = <int32_t*>address(offset_array, 4, count + 1)
        cdef uint8_t* out = <uint8_t*>address(byte_array, 1, size + 16)
        with nogil:
            size = offsets[0] = 0
            for i in range(count):
                if position < rows[i].cells:
                    size += self.copy_cell(cells[rows[i].first], out + size)
                offsets[i + 1] = size
        return offset_array, byte_array

    cdef inline Py_ssize_t copy_cell(self, Cell cell, uint8_t* out) noexcept nogil:
        cdef const uint8_t* at = self.text + cell.start
        cdef const uint8_t* stop = at + cell.size % ESCAPED
        cdef Py_ssize_t size = 0
        if cell.size <= 16 and at + 16 <= self.end:
            memcpy(out, at, 16)
        elif not cell.size & ESCAPED:
            memcpy(out, at, cell.size)
        else:
            while at < stop:
                out[size] = at[0]
                size += 1
                at += 1 + (at[0] == c'"')
            return size
        return cell.size

    cdef inline const uint8_t* split_row(self, const uint8_t* start) except NULL nogil:
        """Returns where the next row starts, or `start` if this one is not complete."""
        cdef const uint8_t* at = self.skip_blanks(start)
        cdef Row row = Row(self.line, self.cells.size, 0, 0, self.mark_of(at))
        cdef Cell* cell
        while True:
            cell = <Cell*>push(self.cells)
            if at[0] == c'"' and row.mark != COMMENT:
                at = self.quoted_cell(at, cell, &row)
                if at == NULL:
                    self.line = row.line
                    return start
            else:
                at = self.plain_cell(at, cell)
            row.cells += 1
            if cell.size:
                row.filled = row.cells
            if self.delimiter == c" ":
                at = self.skip_blanks(at)
                if at[0] == c"#" and self.comment != 256 and self.stops[at[1]]:
                    while not is_break(at[0]):
                        at += 1
            if is_break(at[0]):
                break
            if self.delimiter != c" ":
                at = self.skip_blanks(at + 1)
        if row.filled:
            (<Row*>push(self.row_vector))[0] = row
        self.line += 1
        return at + 1 + (at[0] == c"\r" and at[1] == c"\n")

    cdef inline uint32_t mark_of(self, const uint8_t* at) noexcept nogil:
        if self.comment >= 0:
            return COMMENT if at[0] == self.comment else PLAIN
        if at[0] != c"#" and at[0] != c"%":
            return PLAIN
        return COMMENT if self.blanks[at[1]] or is_break(at[1]) else MARKED

    cdef inline const uint8_t* skip_blanks(self, const uint8_t* at) noexcept nogil:
        while self.blanks[at[0]]:
            at += 1
        return at

    cdef inline const uint8_t* plain_cell(self, const uint8_t* start, Cell* cell) noexcept nogil:
        cdef const uint8_t* at = past_interval(start) if start[0] == c"[" else start
        while not self.stops[at[0]]:
            at += 1
        cdef const uint8_t* stop = at
        while stop > start and self.blanks[stop[-1]]:
            stop -= 1
        cell[0] = Cell(start - self.text, stop - start)
        return at

    cdef const uint8_t* quoted_cell(
        self, const uint8_t* start, Cell* cell, Row* row
    ) noexcept nogil:
        """Returns NULL if the closing quote may be in the next block."""
        cdef const uint8_t* at = start + 1
        cdef uint32_t escaped = 0, breaks = 0
        while at < self.end and (at[0] != c'"' or at[1] == c'"'):
            if at[0] == c'"':
                escaped = ESCAPED
                at += 1
            breaks += at[0] == c"\n" or (at[0] == c"\r" and at[1] != c"\n")
            at += 1
        if at == self.end and not self.final:
            return NULL
        cell[0] = Cell(start + 1 - self.text, (at - start - 1) | escaped)
        if at < self.end:
            at = at + 1 if self.delimiter == c" " else self.skip_blanks(at + 1)
            if self.stops[at[0]]:
                self.line += breaks
                return at
        # Tab-separated files are often written with no quoting, so there a quote may be text.
        if self.delimiter != c"\t":
            row.mark = BAD_QUOTE
        return self.plain_cell(start, cell)


cdef inline bint is_break(uint8_t byte) noexcept nogil:
    return byte == c"\n" or byte == c"\r"


cdef const uint8_t* past_interval(const uint8_t* start) noexcept nogil:
    cdef const uint8_t* at = start + 1
    while memchr(b"0123456789.,+-eE ", at[0], 17) != NULL:
        at += 1
    return at if at[0] == c"]" else start


def plain_integers(offset_array, data):
    """Texts (int64 offsets) as int64, or None unless each is empty or how an integer prints."""
    cdef const int64_t* offsets = <const int64_t*>address(offset_array, 8, 1)
    cdef const char* text = <const char*>address(data, 1, offset_array[len(offset_array) - 1])
    cdef Py_ssize_t i, size, count = len(offset_array) - 1
    cdef bint plain = True
    value_array = np.empty(count, np.int64)
    cdef int64_t* values = <int64_t*>address(value_array, 8, count)
    with nogil:
        memset(values, 0, 8 * count)
        for i in range(count):
            size = offsets[i + 1] - offsets[i]
            if size and not parse_plain_int(text + offsets[i], size, &values[i]):
                plain = False
                break
    return value_array if plain else None


def are_plain_decimals(offset_array, data):
    """Whether each text is empty or such as `-12.5`, with no zero or plus sign to pad it."""
    cdef const int64_t* offsets = <const int64_t*>address(offset_array, 8, 1)
    cdef const char* text = <const char*>address(data, 1, offset_array[len(offset_array) - 1])
    cdef Py_ssize_t i = 0, count = len(offset_array) - 1
    with nogil:
        while i < count and is_plain_decimal(text + offsets[i], text + offsets[i + 1]):
            i += 1
    return i == count


cdef inline bint is_plain_decimal(const char* at, const char* end) noexcept nogil:
    cdef int points = 0, others = 0
    if at == end:
        return True
    at += at[0] == c"-"
    if at == end or at[0] == c"." or (at[0] == c"0" and at + 1 < end and at[1] != c"."):
        return False
    while at < end:
        points += at[0] == c"."
        others += not c"0" <= at[0] <= c"9"
        at += 1
    return points == others <= 1
