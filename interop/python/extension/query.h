/* Asks an index about one string. A query of local keys keeps the GIL, since handing it over would cost more. */

#ifndef QUERY_H
#define QUERY_H

#include "extension.h"

typedef struct {
    Resource *index;
    String string;
    PyThreadState *released; /* set while the query runs without the GIL */
} Query;

static inline bool begin(Query *query, PyObject *self, PyObject *string)
{
    if (!read_string(string, &query->string))
        return false;
    if ((query->index = hold(self)) == NULL) {
        release_string(&query->string);
        return false;
    }
    query->released = query->index->is_remote ? begin_long_call(false) : NULL;
    return true;
}

static inline bool end(Query *query, hpprefix_status status)
{
    if (query->released != NULL)
        end_long_call(query->released, false);
    bool answered = succeeded(status);
    let_go(query->index);
    release_string(&query->string);
    return answered;
}

/* Calls a function of the library with the index, the string and any further arguments. True if it answered. */
#define ASK(query, self, object, function, ...)                                                                        \
    (begin(&query, self, object)                                                                                       \
     && end(&query, function(query.index->pointer, query.string.data, query.string.length, __VA_ARGS__)))

/* A list of what a query wrote to memory from PyMem_Malloc, which it frees. */
static inline PyObject *listed(bool answered, void *results, size_t count,
                               PyObject *item(const void *results, size_t number))
{
    PyObject *list = answered ? PyList_New((Py_ssize_t)count) : NULL;
    for (size_t number = 0; list != NULL && number < count; number++) {
        PyObject *next = item(results, number);
        if (next == NULL || PyList_SetItem(list, (Py_ssize_t)number, next) < 0)
            Py_CLEAR(list);
    }
    PyMem_Free(results);
    return list;
}

#endif
