/* The middle sections of extension.h: reading the caller's strings and numbers, one or many. */

#ifndef INPUTS_H
#define INPUTS_H

#include "foundation.h"

#include "arrow_abi.h"

/* buffers.c */

/* The bytes of a str or of a bytes-like object, in place. They last while the object does, until release_string. */
typedef struct {
    const uint8_t *data;
    size_t length;
    Py_buffer buffer;
} String;

bool read_string(PyObject *object, String *string);
bool read_bytes(PyObject *object, Py_buffer *buffer);
bool read_integers(PyObject *object, const char *name, bool may_be_narrow, Py_buffer *buffer);

static inline void release_string(String *string)
{
    if (string->buffer.obj != NULL)
        PyBuffer_Release(&string->buffer);
}

/* An "O&" converter from bytes to a C string, and from None to NULL. */
int read_optional_text(PyObject *object, void *text);

static inline size_t characters_in(const uint8_t *utf8, size_t length)
{
    size_t characters = 0;
    for (size_t place = 0; place < length; place++)
        characters += (utf8[place] & 0xC0) != 0x80;
    return characters;
}

static inline PyObject *copy_of(hpprefix_bytes bytes)
{
    return PyBytes_FromStringAndSize((const char *)bytes.data, (Py_ssize_t)bytes.length);
}

/* The offsets need not be aligned. */
static inline size_t offset_at(const hpprefix_batch *strings, size_t number)
{
    uint64_t offset = 0;
    memcpy(&offset, (const uint8_t *)strings->offsets + number * strings->offset_size, strings->offset_size == 4 ? 4 : 8);
    return offset;
}

bool string_at(const hpprefix_batch *strings, size_t number, hpprefix_bytes *string);
bool refuse_missing(size_t position, const char *kind);

/* What kind of null an item is, or NULL. It may leave an exception set. */
const char *kind_of_null(PyObject *item);

/* Says in the exception that is set which of many items could not be read. */
void blame_item(PyObject *item, size_t position);

/* arrow.c */

typedef enum { NOT_ARROW, NARROW_OFFSETS, WIDE_OFFSETS, VIEWS, NUMBERS, ONLY_NULLS } Layout;

/* WANTS_CELLS goes with WANTS_STRINGS, and also takes nulls and lists of strings. */
typedef enum { WANTS_STRINGS = 1, WANTS_NUMBERS = 2, WANTS_CELLS = 4 } Wanted;

/* An Arrow array of strings or numbers, or a stream of such chunks. */
typedef struct {
    Layout layout;
    char number_format; /* Arrow's letter for the type, if the layout is NUMBERS */
    bool is_in_struct;  /* it is the only child of a struct, as in a table of one column */
    bool takes_nulls;
    size_t list_offset_size; /* if not 0, each item is a list, and the layout is that of the lists' strings */
    ArrowArray only_chunk;
    ArrowArrayStream stream;
    size_t position; /* the items handed out so far */
} Column;

/* These never fail. */
bool offers_arrow(PyObject *object);
bool is_data_frame(PyObject *object);

PyObject *refuse_table(void);
bool refuse_malformed(const char *evidence);

/* The layout is NOT_ARROW if the object is to be iterated instead. */
bool open_column(Column *column, PyObject *object, Wanted wanted);
void close_column(Column *column);

/* Replaces a chunk with the next, which has no nulls unless the column takes them, and is empty only at the end.
 * Release it after a failure too. */
bool next_chunk(Column *column, ArrowArray *chunk);
void release_chunk(ArrowArray *chunk);

/* The first is for the layouts with offsets, and the second for VIEWS. Both point into the chunk. */
hpprefix_batch strings_of_chunk(const ArrowArray *chunk, Layout layout);
bool read_view(const ArrowArray *chunk, size_t row, hpprefix_bytes *string);

/* arrow_numbers.c */

bool add_numbers(PyObject *module);

/* Iterators over ints or floats. The first takes over an open column. The second takes one, or any other iterable. */
PyObject *iterate_column(Column *column);
PyObject *iterate_numbers(PyObject *numbers);

/* arrow_cells.c */

bool add_arrow_cells(PyObject *module);

/* batches.c */

/* Many strings: in the caller's two buffers, in an Arrow chunk, or packed into memory of its own. */
typedef struct {
    PyObject_HEAD
    hpprefix_batch strings;
    Py_buffer data, offsets;
    ArrowArray chunk;
    void *packed_data, *packed_offsets;
} Batch;

extern PyTypeObject *batch_type;
bool add_batches(PyObject *module);
Batch *as_batch(PyObject *strings);

/* Hands out the strings of a Batch, an Arrow column or any iterable, a piece at a time. */
typedef struct {
    PyObject *iterator;  /* NULL for a Batch or a column of strings */
    Column column;
    Batch *current;      /* holds the latest piece */
    size_t used;         /* the strings of `current` handed out so far */
    size_t position;     /* all strings handed out so far */
    bool takes_integers; /* an integer stands for its decimal digits */
} Feed;

bool open_feed(Feed *feed, PyObject *strings, bool takes_integers);
bool next_piece(Feed *feed, size_t most, size_t multiple, hpprefix_batch *piece);
void close_feed(Feed *feed);

/* Strings from `start` on, in place. */
static inline hpprefix_batch slice_of(hpprefix_batch strings, size_t start, size_t count)
{
    if (start > 0)
        strings.offsets = (const uint8_t *)strings.offsets + start * strings.offset_size;
    strings.count = count;
    return strings;
}

/* strings.c */

bool add_strings(PyObject *module);

#endif
