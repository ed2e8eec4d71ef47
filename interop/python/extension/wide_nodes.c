/* Keeps the tokens that follow a prefix where they are many, as at the first step of a decoding. Making so many
   integers anew takes far longer than copying a list of them. */

#include "extension.h"

enum {
    FEWEST_TOKENS = 256,
    MOST_KEPT_TOKENS = 1 << 19, /* with their prefixes; about 20 MB */
};

static PyObject *key_of(const uint32_t *prefix, size_t length)
{
    return PyBytes_FromStringAndSize((const char *)prefix, (Py_ssize_t)(length * sizeof *prefix));
}

static PyObject *copy_list(PyObject *list)
{
    return PyList_GetSlice(list, 0, PY_SSIZE_T_MAX);
}

PyObject *recall_wide_node(const Resource *index, const uint32_t *prefix, size_t length)
{
    if (index->wide_nodes.lists == NULL || length > index->wide_nodes.longest_prefix)
        return NULL;

    /* The copy can start a collection, and so let another thread empty the dict. */
    PyObject *key = key_of(prefix, length);
    PyObject *kept = key != NULL ? Py_XNewRef(PyDict_GetItemWithError(index->wide_nodes.lists, key)) : NULL;
    PyObject *tokens = kept != NULL ? copy_list(kept) : NULL;
    Py_XDECREF(kept);
    Py_XDECREF(key);
    return tokens;
}

bool keep_wide_node(Resource *index, const uint32_t *prefix, size_t length, PyObject *tokens)
{
    WideNodes *nodes = &index->wide_nodes;
    size_t count = (size_t)PyList_Size(tokens), size = count + length;
    if (count < FEWEST_TOKENS || size > MOST_KEPT_TOKENS)
        return true;

    /* A batch may ask for one node many times. */
    PyObject *key = key_of(prefix, length);
    bool is_new = key != NULL && (nodes->lists == NULL || PyDict_Contains(nodes->lists, key) == 0);
    PyObject *copy = is_new ? copy_list(tokens) : NULL;
    if (copy != NULL && (nodes->lists == NULL || nodes->token_count + size > MOST_KEPT_TOKENS)) {
        PyObject *empty = PyDict_New(), *full = nodes->lists;
        *nodes = (WideNodes){.lists = empty};
        Py_XDECREF(full);
    }

    if (copy != NULL && nodes->lists != NULL && PyDict_SetItem(nodes->lists, key, copy) == 0) {
        nodes->token_count += size;
        nodes->longest_prefix = length > nodes->longest_prefix ? length : nodes->longest_prefix;
    }
    Py_XDECREF(copy);
    Py_XDECREF(key);
    return !PyErr_Occurred();
}
