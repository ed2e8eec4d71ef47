/* Many strings in one buffer: the type Batch, and the making of one from an Arrow column or any iterable. */

#include "extension.h"

enum { PIECE_BYTES = 1 << 20 };

PyTypeObject *batch_type;

static PyObject *new_batch(PyTypeObject *type, PyObject *arguments, PyObject *keywords)
{
    static char *names[] = {"data", "offsets", NULL};
    PyObject *data, *offsets;
    if (!PyArg_ParseTupleAndKeywords(arguments, keywords, "OO:Batch", names, &data, &offsets))
        return NULL;

    Batch *batch = (Batch *)PyType_GenericAlloc(type, 0);
    if (batch == NULL)
        return NULL;

    if (read_bytes(data, &batch->data) && read_integers(offsets, "offsets", true, &batch->offsets)) {
        size_t offset_size = (size_t)batch->offsets.itemsize, offset_count = (size_t)batch->offsets.len / offset_size;
        batch->strings = (hpprefix_batch){batch->data.buf, (size_t)batch->data.len, batch->offsets.buf, offset_size,
                                          offset_count > 0 ? offset_count - 1 : 0};
        if (batch->offsets.ndim == 1)
            return (PyObject *)batch;
        PyErr_SetString(PyExc_ValueError, "The offsets must have one dimension, and one more entry than the strings.");
    }
    Py_DECREF((PyObject *)batch);
    return NULL;
}

static void destroy_batch(PyObject *self)
{
    Batch *batch = (Batch *)self;
    PyBuffer_Release(&batch->data);
    PyBuffer_Release(&batch->offsets);
    release_chunk(&batch->chunk);
    PyMem_Free(batch->packed_data);
    PyMem_Free(batch->packed_offsets);
    free_object(self);
}

static Py_ssize_t batch_length(PyObject *self)
{
    return (Py_ssize_t)((Batch *)self)->strings.count;
}

static PyObject *iterate_strings(PyObject *strings)
{
    if (PyUnicode_Check(strings) || PyBytes_Check(strings) || PyByteArray_Check(strings) || PyMemoryView_Check(strings)) {
        PyErr_SetString(PyExc_TypeError, "Expected many strings but got one; put it in a list.");
        return NULL;
    }
    /* A data frame iterates over the names of its columns. */
    if (is_data_frame(strings))
        return refuse_table();
    return PyObject_GetIter(strings);
}

static bool reserve(void **memory, size_t *capacity, size_t needed)
{
    if (needed <= *capacity && *memory != NULL)
        return true;

    size_t doubled = Py_MAX(2 * *capacity, 256);
    *capacity = Py_MAX(doubled, needed);
    void *grown = PyMem_Realloc(*memory, *capacity);
    if (grown == NULL)
        PyErr_NoMemory();
    else
        *memory = grown;
    return grown != NULL;
}

typedef struct {
    Batch *batch;
    size_t data_capacity, offsets_capacity;
} Packer;

static bool append(Packer *packer, hpprefix_bytes string)
{
    Batch *batch = packer->batch;
    size_t start = batch->strings.length, count = batch->strings.count;
    if (!reserve(&batch->packed_data, &packer->data_capacity, start + string.length)
        || !reserve(&batch->packed_offsets, &packer->offsets_capacity, (count + 2) * sizeof(uint64_t)))
        return false;

    uint64_t *offsets = batch->packed_offsets;
    if (string.length > 0)
        memcpy((uint8_t *)batch->packed_data + start, string.data, string.length);
    offsets[count] = start;
    offsets[count + 1] = batch->strings.length = start + string.length;
    batch->strings.count++;
    return true;
}

static Packer start_packing(void)
{
    return (Packer){.batch = (Batch *)PyType_GenericAlloc(batch_type, 0)};
}

/* The packed batch, or NULL if an exception is set. */
static Batch *finish_packing(Packer *packer)
{
    Batch *batch = packer->batch;
    if (PyErr_Occurred()) {
        Py_XDECREF((PyObject *)batch);
        return NULL;
    }

    batch->strings.data = batch->packed_data;
    batch->strings.offsets = batch->packed_offsets;
    batch->strings.offset_size = sizeof(uint64_t);
    return batch;
}

static bool append_all(Packer *packer, const hpprefix_batch *strings)
{
    hpprefix_bytes string;
    for (size_t number = 0; number < strings->count; number++) {
        if (!string_at(strings, number, &string) || !append(packer, string))
            return false;
    }
    return true;
}

static bool append_string(Packer *packer, PyObject *item)
{
    String string;
    if (!read_string(item, &string))
        return false;

    bool appended = append(packer, (hpprefix_bytes){string.data, string.length});
    release_string(&string);
    return appended;
}

static bool append_string_or_integer(Packer *packer, PyObject *item)
{
    /* An array of NumPy has __index__ too, and is bytes-like. Unlike a scalar, it has a length. */
    if (!PyIndex_Check(item) || PySequence_Check(item))
        return append_string(packer, item);

    PyObject *digits = PyNumber_ToBase(item, 10);
    bool appended = digits != NULL && append_string(packer, digits);
    Py_XDECREF(digits);
    return appended;
}

/* A batch is full with the most strings, or with enough bytes in a whole multiple of strings. */
typedef struct {
    size_t most, enough_bytes, multiple;
} Limits;

static bool is_full(const hpprefix_batch *strings, Limits limits)
{
    return strings->count == limits.most
        || (strings->length + strings->count * sizeof(uint64_t) >= limits.enough_bytes && strings->count % limits.multiple == 0);
}

/* Copies strings until the iterator ends or the batch is full. Each is copied as it comes, so the batch is untouched
 * by what other threads, or the iterator itself, do to them later. */
static Batch *pack(const Feed *feed, Limits limits)
{
    Packer packer = start_packing();
    bool going = packer.batch != NULL;
    PyObject *item;
    while (going && !is_full(&packer.batch->strings, limits) && (item = PyIter_Next(feed->iterator))) {
        going = feed->takes_integers ? append_string_or_integer(&packer, item) : append_string(&packer, item);
        if (!going)
            blame_item(item, feed->position + packer.batch->strings.count);
        Py_DECREF(item);
    }
    return finish_packing(&packer);
}

/* The column's next chunk, which is empty only at the end. It is copied only if the library cannot read it in place. */
static Batch *next_batch(Column *column)
{
    Packer packer = start_packing();
    Batch *batch = packer.batch;
    if (batch == NULL || !next_chunk(column, &batch->chunk) || batch->chunk.length == 0)
        return finish_packing(&packer);

    if (column->layout == VIEWS) {
        hpprefix_bytes string;
        for (size_t row = 0; row < (size_t)batch->chunk.length; row++) {
            if (!read_view(&batch->chunk, row, &string) || !append(&packer, string))
                break;
        }
    } else {
        hpprefix_batch strings = strings_of_chunk(&batch->chunk, column->layout);
        if ((uintptr_t)strings.offsets % strings.offset_size == 0) {
            batch->strings = strings;
            return batch;
        }
        append_all(&packer, &strings);
    }
    release_chunk(&batch->chunk);
    return finish_packing(&packer);
}

/* A column of one chunk is that chunk. More are copied end to end. */
static Batch *join_chunks(Column *column)
{
    Batch *first = next_batch(column), *next = first != NULL ? next_batch(column) : NULL;
    if (next != NULL && next->strings.count == 0) {
        Py_DECREF((PyObject *)next);
        return first;
    }

    Packer packer = next != NULL ? start_packing() : (Packer){0};
    bool going = packer.batch != NULL && append_all(&packer, &first->strings);
    Py_XDECREF((PyObject *)first);
    while (going && next->strings.count > 0 && append_all(&packer, &next->strings)) {
        Py_DECREF((PyObject *)next);
        going = (next = next_batch(column)) != NULL;
    }
    Py_XDECREF((PyObject *)next);
    return finish_packing(&packer);
}

Batch *as_batch(PyObject *strings)
{
    Feed feed;
    if (!open_feed(&feed, strings, false))
        return NULL;

    Batch *batch = feed.current != NULL ? (Batch *)Py_NewRef((PyObject *)feed.current)
        : feed.iterator != NULL         ? pack(&feed, (Limits){SIZE_MAX, SIZE_MAX, 1})
                                        : join_chunks(&feed.column);
    close_feed(&feed);
    return batch;
}

bool open_feed(Feed *feed, PyObject *strings, bool takes_integers)
{
    *feed = (Feed){.takes_integers = takes_integers};
    if (Py_IS_TYPE(strings, batch_type))
        return (feed->current = (Batch *)Py_NewRef(strings));
    if (!open_column(&feed->column, strings, takes_integers ? WANTS_STRINGS | WANTS_NUMBERS : WANTS_STRINGS))
        return false;
    if (feed->column.layout == NUMBERS)
        return (feed->iterator = iterate_column(&feed->column));
    return feed->column.layout != NOT_ARROW || (feed->iterator = iterate_strings(strings));
}

/* At most `most` strings, and none only at the end. An iterator's are cut at a multiple. They last until the next call. */
bool next_piece(Feed *feed, size_t most, size_t multiple, hpprefix_batch *piece)
{
    if (PyErr_CheckSignals() < 0)
        return false;

    bool has_more_batches = feed->iterator != NULL || feed->column.layout != NOT_ARROW;
    if (has_more_batches && (feed->current == NULL || feed->used == feed->current->strings.count)) {
        Py_CLEAR(feed->current);
        feed->used = 0;
        feed->current = feed->iterator != NULL ? pack(feed, (Limits){most, PIECE_BYTES, multiple}) : next_batch(&feed->column);
        if (feed->current == NULL)
            return false;
    }

    hpprefix_batch all = feed->current->strings;
    *piece = slice_of(all, feed->used, Py_MIN(most, all.count - feed->used));
    feed->used += piece->count;
    feed->position += piece->count;
    return true;
}

void close_feed(Feed *feed)
{
    Py_CLEAR(feed->iterator);
    Py_CLEAR(feed->current);
    close_column(&feed->column);
}

bool add_batches(PyObject *module)
{
    PyType_Slot slots[] = {
        {Py_tp_doc, "Batch(data, offsets)\n--\n\n"
                    "Many strings in one buffer, as Apache Arrow lays them out, and read in place.\n\n"
                    "String i is data[offsets[i]:offsets[i + 1]]. The offsets are integers of 32 or 64 bits."},
        {Py_tp_new, new_batch},
        {Py_tp_dealloc, destroy_batch},
        {Py_mp_length, batch_length},
        {0},
    };
    PyType_Spec spec = {"hpprefix.Batch", sizeof(Batch), 0, Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE, slots};
    return (batch_type = add_type(module, &spec, NULL));
}
