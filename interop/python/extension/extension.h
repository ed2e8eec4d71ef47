/* What the files of hpprefix._native share, in a section for each. A file uses only those whose sections come before
 * its own: tests/test_layers.py reads the order from here and enforces it.
 *
 * Unless it says otherwise, a function here needs the GIL, and returns NULL or false with an exception set. */

#ifndef EXTENSION_H
#define EXTENSION_H

#define Py_LIMITED_API 0x030B0000
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <hpprefix.h>

#include "arrow_abi.h"

#include <errno.h>
#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

/* The headers of Python 3.12 and 3.13.0 take no reference in these, whatever Py_LIMITED_API says, and 3.11 needs one.
 * Those of 3.13 also ignore PY_SSIZE_T_CLEAN, so no format string here may have a '#'. */
#undef Py_RETURN_NONE
#undef Py_RETURN_TRUE
#undef Py_RETURN_FALSE
#undef Py_RETURN_NOTIMPLEMENTED
#define Py_RETURN_NONE return Py_NewRef(Py_None)
#define Py_RETURN_TRUE return Py_NewRef(Py_True)
#define Py_RETURN_FALSE return Py_NewRef(Py_False)
#define Py_RETURN_NOTIMPLEMENTED return Py_NewRef(Py_NotImplemented)

#define WITH_KEYWORDS(function) (PyCFunction)(void (*)(void))(function), METH_VARARGS | METH_KEYWORDS
#define BASE_TYPE_FLAGS (Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE | Py_TPFLAGS_DISALLOW_INSTANTIATION)
#define OPEN_FLAGS(verify, in_memory) (((verify) ? HPPREFIX_OPEN_VERIFY : 0) | ((in_memory) ? HPPREFIX_OPEN_IN_MEMORY : 0))

#define VERIFY_DOC "verify($self, /)\n--\n\nCheck every byte against its checksum, and raise IndexFormatError if one differs."

/* types.c */

PyTypeObject *add_type(PyObject *module, PyType_Spec *spec, PyTypeObject *base);
void free_object(PyObject *self);

/* errors.c */

bool add_errors(PyObject *module);
void raise_status(hpprefix_status status);
void add_note(const char *format, ...);

static inline bool succeeded(hpprefix_status status)
{
    /* The exception of a signal handler or of the caller's file is the one to raise, even if the call got by. */
    if (PyErr_Occurred())
        return false;
    if (status != HPPREFIX_OK)
        raise_status(status);
    return status == HPPREFIX_OK;
}

static inline PyObject *none_after(hpprefix_status status)
{
    return succeeded(status) ? Py_NewRef(Py_None) : NULL;
}

/* start.c */

/* Comes before any call of the library that takes no handle. */
bool start_library(void);

/* handles.c */

/* Owns an index, table, trie or locator of the library, and closes it with the last reference. */
typedef struct {
    PyObject_HEAD
    void *pointer;
    void (*close)(void *pointer);
    PyObject *parent; /* what `pointer` reads from, if anything */
    bool is_remote;   /* it may wait for HTTP, or for a thread that is in a reader and needs the GIL */
    enum { VALUES_UNKNOWN, VALUES_LENT, VALUES_COPIED } values;
} Resource;

/* The base of what users hold. Closing it only drops its reference, so calls and views that have their own go on. */
typedef struct {
    PyObject_HEAD
    Resource *resource;
} Handle;

extern PyTypeObject *handle_type;
bool add_handles(PyObject *module);
PyObject *new_handle(PyObject *type, void *pointer, void (*close)(void *), PyObject *parent);
PyObject *new_view(Resource *resource, hpprefix_bytes bytes);
void close_index(void *index);

/* A new reference to what a handle leads to. */
static inline Resource *hold(PyObject *handle)
{
    Resource *resource = ((Handle *)handle)->resource;
    if (resource == NULL)
        PyErr_SetString(PyExc_ValueError, "This object is closed; open it again.");
    Py_XINCREF((PyObject *)resource);
    return resource;
}

static inline void let_go(Resource *resource)
{
    Py_DECREF((PyObject *)resource);
}

/* Runs a body while it holds what the handle leads to. */
static inline PyObject *holding(PyObject *self, PyObject *argument, PyObject *body(Resource *held, PyObject *argument))
{
    Resource *held = hold(self);
    if (held == NULL)
        return NULL;
    PyObject *result = body(held, argument);
    let_go(held);
    return result;
}

/* Defines a method whose body gets the held resource. */
#define HELD_METHOD(held, name, argument)                                                                              \
    static PyObject *name##_body(Resource *, PyObject *);                                                              \
    static PyObject *name(PyObject *self, PyObject *given)                                                             \
    {                                                                                                                  \
        return holding(self, given, name##_body);                                                                      \
    }                                                                                                                  \
    static PyObject *name##_body(Resource *held, PyObject *argument)

/* threads.c */

extern PyMethodDef fork_hooks[];
bool find_main_thread(void);
PyThreadState *begin_long_call(bool delays_forks);
void end_long_call(PyThreadState *thread, bool delays_forks);

#define CALL_WITHOUT_GIL(delays_forks, call)                                                                           \
    do {                                                                                                               \
        PyThreadState *long_call_thread = begin_long_call(delays_forks);                                               \
        call;                                                                                                          \
        end_long_call(long_call_thread, delays_forks);                                                                 \
    } while (0)

/* Runs a call of the library without the GIL. An exception from a signal handler cancels it, and stays set. */
#define LONG_CALL(call) CALL_WITHOUT_GIL(true, call)

/* The same for a call that may read an index's keys. A fork does not wait for one that may wait on the network. */
#define READING_CALL(index, call) CALL_WITHOUT_GIL(!(index)->is_remote, call)

/* Runs a query, which keeps the GIL unless the index may wait on the network. */
#define QUERY_CALL(index, call)                                                                                        \
    do {                                                                                                               \
        PyThreadState *query_thread = (index)->is_remote ? begin_long_call(false) : NULL;                              \
        call;                                                                                                          \
        if (query_thread != NULL)                                                                                      \
            end_long_call(query_thread, false);                                                                        \
    } while (0)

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

/* ranks.c */

/* -1 after a failure. */
Py_ssize_t key_count(const Resource *index);
bool read_rank(const Resource *index, PyObject *number, uint64_t *rank);
PyObject *new_range(hpprefix_range range);

static inline PyObject *new_rank(uint64_t rank)
{
    return rank == HPPREFIX_NO_RANK ? Py_NewRef(Py_None) : PyLong_FromUnsignedLongLong(rank);
}

/* entries.c */

/* Adds the keys. The weights and the values run beside them, or are None. */
bool add_entries(hpprefix_builder *builder, PyObject *keys, PyObject *weights, PyObject *values);

/* building.c */

/* Lets the main thread run Python's signal handlers while the library finishes a build. */
typedef struct {
    pthread_t thread;
    PyThreadState *state;
    int64_t next_check;
} Watch;

/* A hpprefix_progress_fn whose context is a Watch. If it cancels, a handler's exception is set. */
int check_signals(void *context, uint32_t phase, uint64_t done, uint64_t total);

typedef struct {
    uint32_t flags;
    hpprefix_build_options options;
    Watch watch;
} Settings;

/* An "O&" converter from the package's BuildSettings. */
int read_settings(PyObject *tuple, void *result);

/* The C strings in a tuple of bytes, which must outlast them. Free the array with PyMem_Free. */
const char **read_texts(PyObject *tuple);

/* A handle for what a call of the library made, unless that failed or was interrupted. */
PyObject *adopt(PyObject *type, hpprefix_status status, void *built, void (*close)(void *));

PyObject *build_index(PyObject *type, PyObject *arguments);
PyObject *build_sidecar(PyObject *type, PyObject *arguments);
PyObject *join_shards(PyObject *type, PyObject *arguments);

/* remote.c */

typedef hpprefix_status RemoteOpener(const hpprefix_remote *remote, uint32_t flags, void **out);

/* The arguments are those of the package's Remote, and then whether to verify. */
PyObject *open_remote(PyObject *type, PyObject *arguments, RemoteOpener *open, void (*close)(void *));

/* values.c */

/* Read-only views of the value with a rank, and of a key's or else None. */
PyObject *value_at(Resource *index, PyObject *number);
PyObject *value_of(Resource *index, PyObject *key);

/* merging.c */

PyObject *merge_indexes(PyObject *type, PyObject *arguments);

/* listing.c */

PyObject *list_keys(Resource *index, PyObject *arguments);
PyObject *list_children(Resource *index, PyObject *arguments);
PyObject *list_matches(Resource *index, PyObject *arguments);
PyObject *count_matches(Resource *index, PyObject *arguments);
PyObject *list_closest(Resource *index, PyObject *arguments);

/* queries.c */

/* This and the next three files are layers of one type, each the base of the next. */
PyTypeObject *add_queries(PyObject *module);

/* batch_queries.c */

/* A call of the library that writes so many integers for each string of a batch. */
typedef struct {
    hpprefix_status (*ask)(const Resource *asked, const hpprefix_batch *strings, const void *details, void *out);
    const void *details;
    size_t details_length;
    Py_ssize_t integers;
} BatchQuestion;

/* Returns `out` with the answers, or a new array if that is None. */
PyObject *answer_batch(PyObject *self, BatchQuestion question, const Batch *batch, PyObject *out);

PyTypeObject *add_batch_queries(PyObject *module, PyTypeObject *base);

/* applications.c */

PyTypeObject *add_applications(PyObject *module, PyTypeObject *base);

/* index.c */

extern PyTypeObject *index_type;
bool add_index(PyObject *module, PyTypeObject *base);

/* tables.c */

bool add_table(PyObject *module);

/* sequences.c */

/* Sequences of tokens, copied end to end. Short ones stay in the struct. */
typedef struct {
    hpprefix_token_batch batch;
    size_t token_capacity, offset_capacity;
    uint32_t first_tokens[64];
    uint64_t first_offsets[2];
} Sequences;

/* Each reads lists, arrays or any iterables of integers, and must be followed by release_sequences. */
bool read_sequence(PyObject *object, Sequences *sequences);
bool read_sequences(PyObject *objects, Sequences *sequences);
void release_sequences(Sequences *sequences);

/* tokens.c */

bool add_token_index(PyObject *module);

/* suggester_building.c */

PyObject *build_suggester(PyObject *type, PyObject *arguments);

/* Reads a tuple of pairs of bytes, which must outlast the result. Free that with PyMem_Free. */
hpprefix_field_value *read_field_values(PyObject *pairs);

/* suggester.c */

bool add_suggester(PyObject *module);

/* halves.c */

bool add_halves(PyObject *module);

/* module.c */

PyMODINIT_FUNC PyInit__native(void);

#endif
