/* Reads runs of keys, children and matches through the library's listings, which decode each block once and make few,
 * large requests. */

#include "extension.h"

#include <stdlib.h>

enum { ENOUGH_BYTES = 16 << 20 };

typedef struct {
    size_t length;
    unsigned long long first, second;
} Item;

/* Strings one after another, each behind its Item. It is filled without the GIL, so its memory is the C library's. */
typedef struct {
    uint8_t *data;
    size_t length, capacity;
    Py_ssize_t count;
    bool is_out_of_memory;
} Run;

static bool is_full(const Run *run)
{
    return run->length >= ENOUGH_BYTES;
}

/* Returns what a visitor should. */
static int append(Run *run, const uint8_t *string, Item item)
{
    size_t end = run->length + sizeof item + item.length;
    if (end > run->capacity) {
        uint8_t *grown = realloc(run->data, run->capacity = 2 * end);
        if (grown == NULL)
            return run->is_out_of_memory = true;
        run->data = grown;
    }

    memcpy(run->data + run->length, &item, sizeof item);
    if (item.length > 0)
        memcpy(run->data + end - item.length, string, item.length);
    run->length = end;
    run->count++;
    return is_full(run);
}

/* A list of the strings, or of triples with their numbers. It frees the run. */
static PyObject *as_list(hpprefix_status status, Run *run, bool with_numbers)
{
    PyObject *list = !succeeded(status) ? NULL : run->is_out_of_memory ? PyErr_NoMemory() : PyList_New(run->count);
    const uint8_t *next = run->data;
    for (Py_ssize_t number = 0; list != NULL && number < run->count; number++) {
        Item item;
        memcpy(&item, next, sizeof item);
        PyObject *copy = copy_of((hpprefix_bytes){next + sizeof item, item.length});
        next += sizeof item + item.length;
        if (with_numbers)
            copy = Py_BuildValue("NKK", copy, item.first, item.second);
        if (copy == NULL || PyList_SetItem(list, number, copy) < 0)
            Py_CLEAR(list);
    }
    free(run->data);
    return list;
}

/* The triples, and whether more may follow them. It frees the run. */
static PyObject *as_page(hpprefix_status status, Run *run, uint64_t limit)
{
    PyObject *rows = as_list(status, run, true);
    return rows != NULL ? Py_BuildValue("NN", rows, PyBool_FromLong(is_full(run) || (uint64_t)run->count == limit)) : NULL;
}

static int append_key(void *run, uint64_t Py_UNUSED(rank), const uint8_t *key, size_t length)
{
    return append(run, key, (Item){.length = length});
}

/* The first keys of a range of ranks, or its last ones in reverse: all of them, or as many as take enough bytes. */
PyObject *list_keys(Resource *index, PyObject *arguments)
{
    unsigned long long start, end;
    int descending;
    if (!PyArg_ParseTuple(arguments, "KKp", &start, &end, &descending))
        return NULL;

    Run run = {0};
    hpprefix_status status;
    uint32_t flags = descending ? HPPREFIX_DESCENDING : 0;
    READING_CALL(index, status = hpprefix_search_ranks(index->pointer, start, end, flags, append_key, &run));
    return as_list(status, &run, false);
}

/* An "O&" converter from bytes, which the arguments keep alive. */
static int read_kept_bytes(PyObject *object, void *result)
{
    char *data;
    Py_ssize_t length;
    if (PyBytes_AsStringAndSize(object, &data, &length) < 0)
        return false;
    *(hpprefix_bytes *)result = (hpprefix_bytes){(const uint8_t *)data, (size_t)length};
    return true;
}

static int append_child(void *run, const hpprefix_child *child)
{
    return append(run, child->name.data, (Item){child->name.length, child->count, child->weight});
}

PyObject *list_children(Resource *index, PyObject *arguments)
{
    hpprefix_bytes prefix, separator, start_after;
    PyObject *start;
    unsigned long long offset, limit;
    if (!PyArg_ParseTuple(arguments, "O&O&OKK", read_kept_bytes, &prefix, read_kept_bytes, &separator, &start, &offset, &limit)
        || (start != Py_None && !read_kept_bytes(start, &start_after)))
        return NULL;

    Run run = {0};
    hpprefix_status status;
    READING_CALL(index, status = hpprefix_children_after(index->pointer, prefix.data, prefix.length, separator.data, separator.length,
                                                         start != Py_None ? &start_after : NULL, offset, limit, append_child, &run));
    return as_page(status, &run, limit);
}

/* An "O&" converter from a pattern's kind, text and typos. */
static int read_pattern(PyObject *tuple, void *result)
{
    hpprefix_pattern *pattern = result;
    *pattern = (hpprefix_pattern){.size = sizeof *pattern};
    return PyArg_ParseTuple(tuple, "IO&I", &pattern->kind, read_kept_bytes, &pattern->text, &pattern->typos);
}

static int append_match(void *run, uint64_t rank, const uint8_t *key, size_t length, uint32_t typos)
{
    return append(run, key, (Item){length, rank, typos});
}

PyObject *list_matches(Resource *index, PyObject *arguments)
{
    hpprefix_pattern pattern;
    unsigned long long start_rank, offset, limit;
    if (!PyArg_ParseTuple(arguments, "O&KKK", read_pattern, &pattern, &start_rank, &offset, &limit))
        return NULL;

    Run run = {0};
    hpprefix_status status;
    pattern.start_rank = start_rank;
    READING_CALL(index, status = hpprefix_match(index->pointer, &pattern, offset, limit, append_match, &run));
    return as_page(status, &run, limit);
}

PyObject *count_matches(Resource *index, PyObject *arguments)
{
    hpprefix_pattern pattern;
    if (!PyArg_ParseTuple(arguments, "O&", read_pattern, &pattern))
        return NULL;

    uint64_t count;
    hpprefix_status status;
    READING_CALL(index, status = hpprefix_count_matches(index->pointer, &pattern, &count));
    return succeeded(status) ? PyLong_FromUnsignedLongLong(count) : NULL;
}

/* The closest keys come as one list however long they are, so a full run does not end it. */
static int append_close_key(void *run, uint64_t rank, const uint8_t *key, size_t length, uint32_t typos)
{
    append_match(run, rank, key, length, typos);
    return ((Run *)run)->is_out_of_memory;
}

PyObject *list_closest(Resource *index, PyObject *arguments)
{
    PyObject *object;
    String text;
    unsigned k, typos;
    if (!PyArg_ParseTuple(arguments, "OII", &object, &k, &typos) || !read_string(object, &text))
        return NULL;

    Run run = {0};
    hpprefix_status status;
    READING_CALL(index, status = hpprefix_closest(index->pointer, text.data, text.length, k, typos, append_close_key,
                                                  &run));
    release_string(&text);
    return as_list(status, &run, true);
}
