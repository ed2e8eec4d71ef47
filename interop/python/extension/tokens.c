/* Builds, opens and queries an index of token sequences. */

#include "file_methods.h"

/* Most nodes have a few children. Python allocates so little without asking the system. */
enum { USUAL_TOKENS = 128 };

FILE_METHODS(hpprefix_token_index)

static PyObject *build(PyObject *type, PyObject *arguments)
{
    PyObject *keys, *built = NULL;
    const char *path;
    unsigned bits;
    Settings settings;
    if (!start_library() || !PyArg_ParseTuple(arguments, "OO&IO&", &keys, read_optional_text, &path, &bits, read_settings, &settings))
        return NULL;

    Sequences all;
    if (read_sequences(keys, &all)) {
        hpprefix_token_index *index;
        hpprefix_status status;
        LONG_CALL(status = hpprefix_token_index_build(path, &all.batch, bits, settings.flags, &settings.options, &index));
        built = adopt(type, status, index, close_file);
    }
    release_sequences(&all);
    return built;
}

HELD_METHOD(index, count_keys, Py_UNUSED(nothing))
{
    uint64_t count;
    return succeeded(hpprefix_token_index_key_count(index->pointer, &count)) ? PyLong_FromUnsignedLongLong(count) : NULL;
}

HELD_METHOD(index, locate, object)
{
    Sequences one;
    hpprefix_range ranks;
    hpprefix_status status = HPPREFIX_INVALID_ARGUMENT;
    if (read_sequence(object, &one))
        QUERY_CALL(index,
                   status = hpprefix_token_index_locate(index->pointer, one.batch.tokens, one.batch.length, &ranks));
    release_sequences(&one);
    return succeeded(status) ? new_range(ranks) : NULL;
}

HELD_METHOD(index, contains, object)
{
    Sequences one;
    int is_key = false;
    hpprefix_status status = HPPREFIX_OK;
    if (read_sequence(object, &one))
        QUERY_CALL(index,
                   status = hpprefix_token_index_contains(index->pointer, one.batch.tokens, one.batch.length, &is_key));
    else if (PyErr_ExceptionMatches(PyExc_TypeError))
        PyErr_Clear(); /* As in a set, what cannot be a key is absent. */
    release_sequences(&one);
    return succeeded(status) ? PyBool_FromLong(is_key) : NULL;
}

static PyObject *list_of(const uint32_t *tokens, size_t count)
{
    PyObject *list = PyList_New((Py_ssize_t)count);
    for (size_t number = 0; list != NULL && number < count; number++) {
        PyObject *token = PyLong_FromUnsignedLong(tokens[number]);
        if (token == NULL || PyList_SetItem(list, (Py_ssize_t)number, token) < 0)
            Py_CLEAR(list);
    }
    return list;
}

typedef hpprefix_status Lister(const Resource *index, const void *question, uint32_t *room, size_t capacity, size_t *count);

/* A query that finds more than it had room for is asked again. The caller frees the tokens. */
static uint32_t *ask_with_room(Lister *list, const Resource *index, const void *question, size_t *count)
{
    for (size_t capacity = USUAL_TOKENS;; capacity = *count) {
        uint32_t *room = PyMem_New(uint32_t, capacity);
        bool answered = room != NULL ? succeeded(list(index, question, room, capacity, count)) : PyErr_NoMemory() != NULL;
        if (answered && *count <= capacity)
            return room;
        PyMem_Free(room);
        if (!answered)
            return NULL;
    }
}

static PyObject *ask_for_list(Lister *list, const Resource *index, const void *question)
{
    size_t count = 0;
    uint32_t *tokens = ask_with_room(list, index, question, &count);
    PyObject *answer = tokens != NULL ? list_of(tokens, count) : NULL;
    PyMem_Free(tokens);
    return answer;
}

static hpprefix_status list_key(const Resource *index, const void *rank, uint32_t *room, size_t capacity, size_t *count)
{
    uint64_t number = *(const uint64_t *)rank;
    hpprefix_status status;
    QUERY_CALL(index, status = hpprefix_token_index_get_key(index->pointer, number, room, capacity, count));
    return status;
}

HELD_METHOD(index, key_at, number)
{
    uint64_t rank = PyLong_AsUnsignedLongLong(number);
    return PyErr_Occurred() ? NULL : ask_for_list(list_key, index, &rank);
}

static hpprefix_status list_next(const Resource *index, const void *prefix, uint32_t *room, size_t capacity, size_t *count)
{
    const hpprefix_token_batch *one = prefix;
    hpprefix_status status;
    QUERY_CALL(index, status = hpprefix_next_tokens(index->pointer, one->tokens, one->length, room, capacity, count));
    return status;
}

static PyObject *follow(Resource *index, const hpprefix_token_batch *prefix)
{
    PyObject *tokens = recall_wide_node(index, prefix->tokens, prefix->length);
    if (tokens != NULL || PyErr_Occurred())
        return tokens;

    tokens = ask_for_list(list_next, index, prefix);
    if (tokens != NULL && !keep_wide_node(index, prefix->tokens, prefix->length, tokens))
        Py_CLEAR(tokens);
    return tokens;
}

HELD_METHOD(index, next_tokens, object)
{
    Sequences one;
    PyObject *tokens = read_sequence(object, &one) ? follow(index, &one.batch) : NULL;
    release_sequences(&one);
    return tokens;
}

typedef struct {
    Sequences prefixes;
    uint64_t *ends; /* after a first 0 */
} Many;

static hpprefix_status list_many(const Resource *index, const void *question, uint32_t *room, size_t capacity, size_t *count)
{
    const Many *many = question;
    hpprefix_status status;
    READING_CALL(index, status = hpprefix_next_tokens_batch(index->pointer, &many->prefixes.batch, room, capacity,
                                                            many->ends + 1));
    *count = many->ends[many->prefixes.batch.count];
    return status;
}

/* Lists what was kept for each prefix, or None. Only the prefixes that got None stay in the batch. */
static PyObject *recall_many(const Resource *index, hpprefix_token_batch *prefixes)
{
    uint32_t *tokens = (uint32_t *)prefixes->tokens;
    uint64_t *offsets = (uint64_t *)prefixes->offsets;
    size_t left = 0;
    PyObject *lists = PyList_New((Py_ssize_t)prefixes->count);
    for (size_t number = 0, start = 0; lists != NULL && number < prefixes->count; number++) {
        size_t length = offsets[number + 1] - start;
        PyObject *kept = recall_wide_node(index, tokens + start, length);
        if (kept == NULL) {
            memmove(tokens + offsets[left], tokens + start, length * sizeof *tokens);
            offsets[left + 1] = offsets[left] + length;
            left++;
        }
        start += length;
        if (PyErr_Occurred() || PyList_SetItem(lists, (Py_ssize_t)number, kept != NULL ? kept : Py_NewRef(Py_None)) < 0)
            Py_CLEAR(lists);
    }
    prefixes->count = left;
    prefixes->length = offsets[left];
    return lists;
}

/* Puts the answers in the places that hold None. */
static bool fill_in(Resource *index, const Many *many, const uint32_t *found, PyObject *lists)
{
    const hpprefix_token_batch *asked = &many->prefixes.batch;
    Py_ssize_t place = 0;
    for (size_t number = 0; number < asked->count; number++) {
        while (PyList_GetItem(lists, place) != Py_None)
            place++;
        uint64_t start = asked->offsets[number];
        PyObject *list = list_of(found + many->ends[number], many->ends[number + 1] - many->ends[number]);
        if (list == NULL || PyList_SetItem(lists, place, list) < 0
            || !keep_wide_node(index, asked->tokens + start, asked->offsets[number + 1] - start, list))
            return false;
    }
    return true;
}

HELD_METHOD(index, next_tokens_batch, objects)
{
    Many many = {.ends = NULL};
    uint32_t *found = NULL;
    size_t total = 0;
    PyObject *lists = read_sequences(objects, &many.prefixes) ? recall_many(index, &many.prefixes.batch) : NULL;
    if (lists != NULL && ((many.ends = PyMem_Calloc(many.prefixes.batch.count + 1, sizeof *many.ends)) || PyErr_NoMemory()))
        found = ask_with_room(list_many, index, &many, &total);
    if (found == NULL || !fill_in(index, &many, found, lists))
        Py_CLEAR(lists);
    PyMem_Free(found);
    PyMem_Free(many.ends);
    release_sequences(&many.prefixes);
    return lists;
}

static bool fill_masks(const Resource *index, const hpprefix_token_batch *prefixes, const Py_buffer *masks, int dimensions)
{
    if (masks->itemsize != 1 || masks->ndim != dimensions || (dimensions == 2 && (size_t)masks->shape[0] != prefixes->count)) {
        PyErr_SetString(PyExc_ValueError, dimensions == 2
            ? "The masks must be an array of bools or bytes with a row for each prefix and a column for each token."
            : "The mask must be an array of bools or bytes, with one for each token.");
        return false;
    }

    hpprefix_status status;
    size_t width = (size_t)masks->shape[dimensions - 1];
    READING_CALL(index, status = hpprefix_next_token_masks(index->pointer, prefixes, masks->buf, width));
    return succeeded(status);
}

HELD_METHOD(index, mark, arguments)
{
    PyObject *prefixes, *out;
    int dimensions;
    Py_buffer masks;
    if (!PyArg_ParseTuple(arguments, "OOi", &prefixes, &out, &dimensions) || PyObject_GetBuffer(out, &masks, PyBUF_CONTIG | PyBUF_FORMAT) < 0)
        return NULL;

    Sequences all;
    bool filled = read_sequences(prefixes, &all) && fill_masks(index, &all.batch, &masks, dimensions);
    release_sequences(&all);
    PyBuffer_Release(&masks);
    return filled ? Py_NewRef(out) : NULL;
}

static PyMethodDef methods[] = {
    {"verify", verify, METH_NOARGS, VERIFY_DOC},
    {"locate", locate, METH_O, "locate($self, prefix, /)\n--\n\nThe ranks of the keys that start with the prefix."},
    {"next_tokens", next_tokens, METH_O,
     "next_tokens($self, prefix, /)\n--\n\nA list of the tokens that follow the prefix in some key, ascending."},
    {"next_tokens_batch", next_tokens_batch, METH_O,
     "next_tokens_batch($self, prefixes, /)\n--\n\nWhat next_tokens gives for each prefix, found without the GIL."},
    {"_build", build, METH_CLASS | METH_VARARGS, NULL},
    {"_open", open_file, METH_CLASS | METH_VARARGS, NULL},
    {"_open_remote", open_remote_file, METH_CLASS | METH_VARARGS, NULL},
    {"_save", save, METH_O, NULL},
    {"_key_count", count_keys, METH_NOARGS, NULL},
    {"_contains", contains, METH_O, NULL},
    {"_key_at", key_at, METH_O, NULL},
    {"_mark", mark, METH_VARARGS, NULL},
    {0},
};

bool add_token_index(PyObject *module)
{
    PyType_Slot slots[] = {{Py_tp_methods, methods}, {0}};
    PyType_Spec spec = {"hpprefix._native.TokenIndex", sizeof(Handle), 0, BASE_TYPE_FLAGS, slots};
    return add_type(module, &spec, handle_type);
}
