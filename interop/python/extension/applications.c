/* Weights, values, samples and longest matches. The package turns the ranks into keys. */

#include "query.h"

enum { USUAL_MATCHES = 64, MANY_RESULTS = 1024 };

/* Runs a query for k results. One for many is a long call, which Ctrl-C can stop. */
#define RESULTS_CALL(index, k, call)                                                                                   \
    do {                                                                                                               \
        if ((k) < MANY_RESULTS)                                                                                        \
            QUERY_CALL(index, call);                                                                                   \
        else                                                                                                           \
            READING_CALL(index, call);                                                                                 \
    } while (0)

static PyObject *weighted_rank_in(const void *results, size_t number)
{
    hpprefix_weighted_rank result = ((const hpprefix_weighted_rank *)results)[number];
    return Py_BuildValue("KK", (unsigned long long)result.rank, (unsigned long long)result.weight);
}

static PyObject *rank_in(const void *ranks, size_t number)
{
    return PyLong_FromUnsignedLongLong(((const uint64_t *)ranks)[number]);
}

static PyObject *matched_rank_in(const void *matches, size_t number)
{
    return PyLong_FromUnsignedLongLong(((const hpprefix_key_match *)matches)[number].rank);
}

HELD_METHOD(index, top, arguments)
{
    PyObject *object;
    String prefix;
    unsigned k;
    if (!PyArg_ParseTuple(arguments, "OI", &object, &k) || !read_string(object, &prefix))
        return NULL;

    size_t count = 0;
    hpprefix_status status = HPPREFIX_OK;
    hpprefix_weighted_rank *results = PyMem_New(hpprefix_weighted_rank, k);
    if (results != NULL)
        RESULTS_CALL(index, k, status = hpprefix_top(index->pointer, prefix.data, prefix.length, results, k, &count));
    release_string(&prefix);
    return results != NULL ? listed(succeeded(status), results, count, weighted_rank_in) : PyErr_NoMemory();
}

static PyObject *sum(PyObject *self, PyObject *prefix)
{
    Query query;
    uint64_t answer;
    return ASK(query, self, prefix, hpprefix_sum, &answer) ? PyLong_FromUnsignedLongLong(answer) : NULL;
}

HELD_METHOD(index, get_weight, number)
{
    uint64_t rank, weight;
    if (!read_rank(index, number, &rank))
        return NULL;

    hpprefix_status status;
    QUERY_CALL(index, status = hpprefix_get_weight(index->pointer, rank, &weight));
    return succeeded(status) ? PyLong_FromUnsignedLongLong(weight) : NULL;
}

static PyObject *get_value(PyObject *self, PyObject *rank)
{
    return holding(self, rank, value_at);
}

static PyObject *try_get_value(PyObject *self, PyObject *key)
{
    return holding(self, key, value_of);
}

HELD_METHOD(index, sample, arguments)
{
    PyObject *object;
    String prefix;
    unsigned k;
    unsigned long long seed;
    if (!PyArg_ParseTuple(arguments, "OIK", &object, &k, &seed) || !read_string(object, &prefix))
        return NULL;

    size_t count = 0;
    hpprefix_status status = HPPREFIX_OK;
    uint64_t *ranks = PyMem_New(uint64_t, k);
    if (ranks != NULL)
        RESULTS_CALL(index, k, status = hpprefix_sample(index->pointer, prefix.data, prefix.length, seed, ranks, k, &count));
    release_string(&prefix);
    return ranks != NULL ? listed(succeeded(status), ranks, count, rank_in) : PyErr_NoMemory();
}

static PyObject *prefixes_of(PyObject *self, PyObject *text)
{
    /* A query that finds more than it had room for is asked again. */
    for (size_t capacity = USUAL_MATCHES, count = 0;; capacity = count) {
        hpprefix_key_match *matches = PyMem_New(hpprefix_key_match, capacity);
        if (matches == NULL)
            return PyErr_NoMemory();

        Query query;
        bool answered = ASK(query, self, text, hpprefix_prefixes_of, matches, capacity, &count);
        if (!answered || count <= capacity)
            return listed(answered, matches, count, matched_rank_in);
        PyMem_Free(matches);
    }
}

static PyObject *longest_prefix_of(PyObject *self, PyObject *text)
{
    Query query;
    hpprefix_key_match match;
    return ASK(query, self, text, hpprefix_longest_prefix_of, &match) ? new_rank(match.rank) : NULL;
}

static PyObject *text_length(PyObject *self, PyObject *arguments)
{
    PyObject *text, *match;
    String key;
    if (!PyArg_ParseTuple(arguments, "OO:text_length", &text, &match) || !read_string(match, &key))
        return NULL;
    size_t key_length = key.length, covered;
    release_string(&key);

    /* A str keeps its UTF-8 for as long as it lives, so that outlasts the query. */
    Query query;
    if (!ASK(query, self, text, hpprefix_text_length, key_length, &covered))
        return NULL;
    return PyLong_FromSize_t(PyUnicode_Check(text) ? characters_in(query.string.data, covered) : covered);
}

static PyMethodDef methods[] = {
    {"sum", sum, METH_O, "sum($self, prefix, /)\n--\n\nThe total weight of the keys that start with the prefix."},
    {"get_weight", get_weight, METH_O, "get_weight($self, rank, /)\n--\n\nThe weight of the key with a rank."},
    {"get_value", get_value, METH_O,
     "get_value($self, rank, /)\n--\n\nThe value of the key with a rank, as a read-only view. It stays valid "
     "after close()."},
    {"try_get_value", try_get_value, METH_O,
     "try_get_value($self, key, /)\n--\n\nThe value of a key, as get_value gives it, or None if the string is no key."},
    {"text_length", text_length, METH_VARARGS,
     "text_length($self, text, key, /)\n--\n\nHow much of the text a key that matched it covers: cut the text there to "
     "go on. It differs from the key's length only in an index that folds."},
    {"_top", top, METH_VARARGS, NULL},
    {"_sample", sample, METH_VARARGS, NULL},
    {"_prefixes_of", prefixes_of, METH_O, NULL},
    {"_longest_prefix_of", longest_prefix_of, METH_O, NULL},
    {0},
};

PyTypeObject *add_applications(PyObject *module, PyTypeObject *base)
{
    PyType_Slot slots[] = {{Py_tp_methods, methods}, {0}};
    PyType_Spec spec = {"hpprefix._native.Applications", sizeof(Handle), 0, BASE_TYPE_FLAGS, slots};
    return add_type(module, &spec, base);
}
