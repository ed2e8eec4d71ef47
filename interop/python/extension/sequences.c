/* Reads sequences of tokens from lists, arrays and other iterables. */

#include "extension.h"

/* Doubles an array that starts inside its Sequences. */
static void *grown(const void *items, const void *first_home, size_t item_size, size_t *capacity)
{
    void *larger = PyMem_Realloc(items == first_home ? NULL : (void *)items, 2 * *capacity * item_size);
    if (larger == NULL)
        return PyErr_NoMemory();
    if (items == first_home)
        memcpy(larger, items, *capacity * item_size);
    *capacity *= 2;
    return larger;
}

static bool add_token(Sequences *sequences, long long token)
{
    hpprefix_token_batch *batch = &sequences->batch;
    if (token < 0 || token > UINT32_MAX) {
        if (!PyErr_Occurred())
            PyErr_Format(PyExc_ValueError, "A token must be from 0 to 2**32 - 1, not %lld; remove any padding.", token);
        return false;
    }
    if (batch->length == sequences->token_capacity) {
        const uint32_t *larger = grown(batch->tokens, sequences->first_tokens, sizeof *larger, &sequences->token_capacity);
        if (larger == NULL)
            return false;
        batch->tokens = larger;
    }
    ((uint32_t *)batch->tokens)[batch->length++] = (uint32_t)token;
    return true;
}

/* Takes over the reference. */
static bool add_object(Sequences *sequences, PyObject *token)
{
    bool added = add_token(sequences, PyLong_AsLongLong(token));
    Py_DECREF(token);
    return added;
}

static bool add_iterated(Sequences *sequences, PyObject *object)
{
    PyObject *iterator = iterate_numbers(object), *token;
    while (iterator != NULL && (token = PyIter_Next(iterator)) && add_object(sequences, token))
        continue;
    Py_XDECREF(iterator);
    return !PyErr_Occurred();
}

/* An array of native integers is read in place, whatever its stride. Any other is iterated. */
static bool add_array(Sequences *sequences, PyObject *object)
{
    Py_buffer array;
    if (PyObject_GetBuffer(object, &array, PyBUF_RECORDS_RO) < 0) {
        PyErr_Clear();
        return add_iterated(sequences, object);
    }

    const char *code = array.format != NULL ? array.format + strspn(array.format, "@=<") : "B";
    bool is_plain = array.ndim == 1 && array.strides != NULL && strlen(code) == 1 && strchr("bBhHiIlLqQnN", *code) != NULL, added = true;
    for (Py_ssize_t number = 0; is_plain && added && number < array.shape[0]; number++) {
        uint64_t bits = 0, sign = *code >= 'a' ? UINT64_C(1) << (8 * array.itemsize - 1) : 0;
        memcpy(&bits, (const char *)array.buf + number * array.strides[0], (size_t)array.itemsize);
        added = add_token(sequences, (long long)((bits ^ sign) - sign));
    }
    PyBuffer_Release(&array);
    return is_plain ? added : add_iterated(sequences, object);
}

/* A token's __index__ may change the list, so its length is asked anew. */
static bool add_list(Sequences *sequences, PyObject *list)
{
    for (Py_ssize_t number = 0; number < PyList_Size(list); number++) {
        if (!add_object(sequences, Py_NewRef(PyList_GetItem(list, number))))
            return false;
    }
    return true;
}

static bool add_sequence(Sequences *sequences, PyObject *object)
{
    hpprefix_token_batch *batch = &sequences->batch;
    if (!(PyList_CheckExact(object) ? add_list : PyObject_CheckBuffer(object) ? add_array : add_iterated)(sequences, object))
        return false;
    if (batch->count + 1 == sequences->offset_capacity) {
        const uint64_t *larger = grown(batch->offsets, sequences->first_offsets, sizeof *larger, &sequences->offset_capacity);
        if (larger == NULL)
            return false;
        batch->offsets = larger;
    }
    ((uint64_t *)batch->offsets)[++batch->count] = batch->length;
    return true;
}

static void begin(Sequences *sequences)
{
    sequences->batch = (hpprefix_token_batch){sequences->first_tokens, 0, sequences->first_offsets, 0};
    sequences->token_capacity = sizeof sequences->first_tokens / sizeof(uint32_t);
    sequences->offset_capacity = sizeof sequences->first_offsets / sizeof(uint64_t);
    sequences->first_offsets[0] = 0;
}

bool read_sequence(PyObject *object, Sequences *sequences)
{
    begin(sequences);
    return add_sequence(sequences, object);
}

bool read_sequences(PyObject *objects, Sequences *sequences)
{
    begin(sequences);
    PyObject *iterator = PyObject_GetIter(objects), *object;
    while (!PyErr_Occurred() && PyErr_CheckSignals() == 0 && (object = PyIter_Next(iterator))) {
        if (!add_sequence(sequences, object))
            add_note("The sequence at position %zu is the cause.", sequences->batch.count);
        Py_DECREF(object);
    }
    Py_XDECREF(iterator);
    return !PyErr_Occurred();
}

void release_sequences(Sequences *sequences)
{
    if (sequences->batch.tokens != sequences->first_tokens)
        PyMem_Free((void *)sequences->batch.tokens);
    if (sequences->batch.offsets != sequences->first_offsets)
        PyMem_Free((void *)sequences->batch.offsets);
}
