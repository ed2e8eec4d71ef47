/* Many strings in one buffer: the type Batch, and the packing of any other iterable into one. */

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

static bool append(Packer *packer, const String *string)
{
    Batch *batch = packer->batch;
    size_t start = batch->strings.length, count = batch->strings.count;
    if (!reserve(&batch->packed_data, &packer->data_capacity, start + string->length)
        || !reserve(&batch->packed_offsets, &packer->offsets_capacity, (count + 2) * sizeof(uint64_t)))
        return false;

    uint64_t *offsets = batch->packed_offsets;
    if (string->length > 0)
        memcpy((uint8_t *)batch->packed_data + start, string->data, string->length);
    offsets[count] = start;
    offsets[count + 1] = batch->strings.length = start + string->length;
    batch->strings.count++;
    return true;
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
static Batch *pack(PyObject *iterator, size_t first_position, Limits limits)
{
    Batch *batch = (Batch *)PyType_GenericAlloc(batch_type, 0);
    if (batch == NULL)
        return NULL;

    Packer packer = {batch, 0, 0};
    hpprefix_batch *strings = &batch->strings;
    bool going = true;
    PyObject *item;
    while (going && !is_full(strings, limits) && (item = PyIter_Next(iterator))) {
        String string;
        if ((going = read_string(item, &string))) {
            going = append(&packer, &string);
            release_string(&string);
        } else {
            add_note("The item at position %zu is the cause.", first_position + strings->count);
        }
        Py_DECREF(item);
    }

    strings->data = batch->packed_data;
    strings->offsets = batch->packed_offsets;
    strings->offset_size = sizeof(uint64_t);
    if (PyErr_Occurred())
        Py_CLEAR(batch);
    return batch;
}

Batch *as_batch(PyObject *strings)
{
    if (Py_IS_TYPE(strings, batch_type))
        return (Batch *)Py_NewRef(strings);

    PyObject *iterator = iterate_strings(strings);
    Batch *batch = iterator != NULL ? pack(iterator, 0, (Limits){SIZE_MAX, SIZE_MAX, 1}) : NULL;
    Py_XDECREF(iterator);
    return batch;
}

bool open_feed(Feed *feed, PyObject *strings)
{
    *feed = (Feed){.strings = Py_IS_TYPE(strings, batch_type) ? Py_NewRef(strings) : iterate_strings(strings)};
    return feed->strings != NULL;
}

/* At most `most` strings, and none only at the end. An iterator's are cut at a multiple, and last until the next call. */
bool next_piece(Feed *feed, size_t most, size_t multiple, hpprefix_batch *piece)
{
    if (PyErr_CheckSignals() < 0)
        return false;

    if (Py_IS_TYPE(feed->strings, batch_type)) {
        hpprefix_batch all = ((Batch *)feed->strings)->strings;
        *piece = slice_of(all, feed->position, Py_MIN(most, all.count - feed->position));
    } else {
        Py_CLEAR(feed->packed);
        if ((feed->packed = pack(feed->strings, feed->position, (Limits){most, PIECE_BYTES, multiple})) == NULL)
            return false;
        *piece = feed->packed->strings;
    }
    feed->position += piece->count;
    return true;
}

void close_feed(Feed *feed)
{
    Py_CLEAR(feed->strings);
    Py_CLEAR(feed->packed);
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
