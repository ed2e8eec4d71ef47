/* Single queries that answer with a number or a range. */

#include "query.h"

static PyObject *count(PyObject *self, PyObject *prefix)
{
    Query query;
    uint64_t answer;
    return ASK(query, self, prefix, hpprefix_count, &answer) ? PyLong_FromUnsignedLongLong(answer) : NULL;
}

static PyObject *rank(PyObject *self, PyObject *key)
{
    Query query;
    uint64_t answer;
    return ASK(query, self, key, hpprefix_rank, &answer) ? PyLong_FromUnsignedLongLong(answer) : NULL;
}

static PyObject *locate(PyObject *self, PyObject *prefix)
{
    Query query;
    hpprefix_range answer;
    return ASK(query, self, prefix, hpprefix_locate, &answer) ? new_range(answer) : NULL;
}

static PyObject *locate_weak(PyObject *self, PyObject *prefix)
{
    Query query;
    hpprefix_range answer;
    return ASK(query, self, prefix, hpprefix_locate_weak, &answer) ? new_range(answer) : NULL;
}

static int contains(PyObject *self, PyObject *key)
{
    Query query;
    int answer;
    if (begin(&query, self, key)) {
        const String *text = &query.string;
        return end(&query, hpprefix_contains(query.index->pointer, text->data, text->length, &answer)) ? answer : -1;
    }
    if (!PyErr_ExceptionMatches(PyExc_TypeError) && !PyErr_ExceptionMatches(PyExc_UnicodeEncodeError))
        return -1;

    /* As in a set, what cannot be a key is absent. A closed index still says that it is closed. */
    PyErr_Clear();
    Resource *index = hold(self);
    if (index == NULL)
        return -1;
    let_go(index);
    return false;
}

typedef hpprefix_status neighbour_function(const hpprefix_index *, const uint8_t *, size_t, uint32_t, uint64_t *);

static PyObject *neighbour(PyObject *self, PyObject *arguments, PyObject *keywords, const char *format,
                           neighbour_function *find)
{
    static char *names[] = {"", "inclusive", NULL};
    PyObject *key;
    int inclusive = false;
    Query query;
    uint64_t answer;
    if (!PyArg_ParseTupleAndKeywords(arguments, keywords, format, names, &key, &inclusive)
        || !ASK(query, self, key, find, inclusive ? HPPREFIX_INCLUSIVE : 0, &answer))
        return NULL;
    return new_rank(answer);
}

static PyObject *predecessor(PyObject *self, PyObject *arguments, PyObject *keywords)
{
    return neighbour(self, arguments, keywords, "O|$p:predecessor", hpprefix_predecessor);
}

static PyObject *successor(PyObject *self, PyObject *arguments, PyObject *keywords)
{
    return neighbour(self, arguments, keywords, "O|$p:successor", hpprefix_successor);
}

static bool ranks_between(PyObject *self, PyObject *arguments, PyObject *keywords, const char *format,
                          hpprefix_range *answer)
{
    static char *names[] = {"", "", "exclude_from", "exclude_to", NULL};
    PyObject *from, *to;
    int exclude_from = false, exclude_to = false;
    String upper;
    if (!PyArg_ParseTupleAndKeywords(arguments, keywords, format, names, &from, &to, &exclude_from, &exclude_to)
        || !read_string(to, &upper))
        return false;

    Query query;
    uint32_t flags = (exclude_from ? HPPREFIX_EXCLUDE_FROM : 0) | (exclude_to ? HPPREFIX_EXCLUDE_TO : 0);
    bool answered = ASK(query, self, from, hpprefix_locate_range, upper.data, upper.length, flags, answer);
    release_string(&upper);
    return answered;
}

static PyObject *locate_range(PyObject *self, PyObject *arguments, PyObject *keywords)
{
    hpprefix_range ranks;
    return ranks_between(self, arguments, keywords, "OO|$pp:locate_range", &ranks) ? new_range(ranks) : NULL;
}

static PyObject *count_range(PyObject *self, PyObject *arguments, PyObject *keywords)
{
    hpprefix_range ranks;
    if (!ranks_between(self, arguments, keywords, "OO|$pp:count_range", &ranks))
        return NULL;
    return PyLong_FromUnsignedLongLong(ranks.end - ranks.start);
}

static PyMethodDef methods[] = {
    {"count", count, METH_O,
     "count($self, prefix, /)\n--\n\nThe number of keys that start with the prefix; unlike list.count, not of those "
     "that equal it."},
    {"locate", locate, METH_O,
     "locate($self, prefix, /)\n--\n\nThe ranks of the keys that start with the prefix, as a range."},
    {"locate_weak", locate_weak, METH_O,
     "locate_weak($self, prefix, /)\n--\n\nThe same as locate with no key read, if some key starts with the prefix; "
     "otherwise any range."},
    {"rank", rank, METH_O, "rank($self, key, /)\n--\n\nThe number of keys below any string, as bisect_left gives it."},
    {"predecessor", WITH_KEYWORDS(predecessor),
     "predecessor($self, key, /, *, inclusive=False)\n--\n\nThe rank of the largest key below any string, or None."},
    {"successor", WITH_KEYWORDS(successor),
     "successor($self, key, /, *, inclusive=False)\n--\n\nThe rank of the smallest key above any string, or None."},
    {"locate_range", WITH_KEYWORDS(locate_range),
     "locate_range($self, from_key, to_key, /, *, exclude_from=False, exclude_to=False)\n--\n\n"
     "The ranks of the keys between two strings, both included unless excluded."},
    {"count_range", WITH_KEYWORDS(count_range),
     "count_range($self, from_key, to_key, /, *, exclude_from=False, exclude_to=False)\n--\n\n"
     "The number of keys between two strings, both included unless excluded."},
    {0},
};

PyTypeObject *add_queries(PyObject *module)
{
    PyType_Slot slots[] = {{Py_tp_methods, methods}, {Py_sq_contains, contains}, {0}};
    PyType_Spec spec = {"hpprefix._native.Queries", sizeof(Handle), 0, BASE_TYPE_FLAGS, slots};
    return add_type(module, &spec, handle_type);
}
