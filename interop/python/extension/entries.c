/* Gives a builder or an editor its keys, a piece at a time, in step with their weights and values. */

#include "extension.h"

enum { MOST_WEIGHTS = 1 << 16 };

/* Where there are no weights or no values, their fields are zero. */
typedef struct {
    EntryTaker *take;
    void *target;
    Feed keys, values;
    bool has_values;
    PyObject *weights;
    uint64_t *weights_read;
    size_t added;
} Entries;

static bool refuse_length(const char *comparison, const char *name)
{
    PyErr_Format(PyExc_ValueError, "There are %s %s than keys; give one for each key.", comparison, name);
    return false;
}

bool read_weight(PyObject *item, uint64_t *weight)
{
    int overflow;
    long long number = PyLong_AsLongLongAndOverflow(item, &overflow);
    if (overflow > 0)
        PyErr_Format(PyExc_OverflowError, "A weight must be below 2**63, not %S; scale the weights down.", item);
    else if (number < 0 && !PyErr_Occurred())
        PyErr_Format(PyExc_ValueError, "A weight must be at least 0, not %S.", item);
    *weight = (uint64_t)number;
    return number >= 0;
}

static bool read_weights(Entries *entries, size_t count)
{
    for (size_t number = 0; number < count; number++) {
        PyObject *item = PyIter_Next(entries->weights);
        if (item == NULL)
            return !PyErr_Occurred() && refuse_length("fewer", "weights");

        bool is_weight = read_weight(item, &entries->weights_read[number]);
        Py_DECREF(item);
        if (!is_weight) {
            add_note("The weight at position %zu is the cause.", entries->added + number);
            return false;
        }
    }
    return true;
}

/* Long values fill a piece sooner than their keys, so one piece of keys may take several calls. */
static bool add_piece(Entries *entries, hpprefix_batch keys)
{
    bool has_values = entries->has_values;
    for (size_t done = 0; done < keys.count;) {
        hpprefix_batch values = {.count = keys.count - done};
        if (has_values && !next_piece(&entries->values, values.count, 1, &values))
            return false;
        if (values.count == 0)
            return refuse_length("fewer", "values");
        if (entries->weights != NULL && !read_weights(entries, values.count))
            return false;

        hpprefix_batch some = slice_of(keys, done, values.count);
        if (!entries->take(entries->target, &some, entries->weights_read, has_values ? &values : NULL))
            return false;
        done += some.count;
        entries->added += some.count;
    }
    return true;
}

static bool end_together(Entries *entries)
{
    hpprefix_batch rest = {0};
    if (entries->has_values && !next_piece(&entries->values, 1, 1, &rest))
        return false;
    if (rest.count > 0)
        return refuse_length("more", "values");

    PyObject *weight = entries->weights != NULL ? PyIter_Next(entries->weights) : NULL;
    if (weight == NULL)
        return !PyErr_Occurred();
    Py_DECREF(weight);
    return refuse_length("more", "weights");
}

static bool add_all(Entries *entries)
{
    hpprefix_batch keys;
    while (next_piece(&entries->keys, entries->weights != NULL ? MOST_WEIGHTS : SIZE_MAX, 1, &keys)) {
        if (keys.count == 0)
            return end_together(entries);
        if (!add_piece(entries, keys))
            break;
    }
    return false;
}

static bool open_weights(Entries *entries, PyObject *weights)
{
    if ((entries->weights_read = PyMem_Malloc(MOST_WEIGHTS * sizeof(uint64_t))) == NULL)
        return PyErr_NoMemory();
    return (entries->weights = iterate_numbers(weights));
}

bool feed_entries(EntryTaker *take, void *target, PyObject *keys, PyObject *weights, PyObject *values)
{
    Entries entries = {.take = take, .target = target, .has_values = values != Py_None};
    bool added = open_feed(&entries.keys, keys, false) && (weights == Py_None || open_weights(&entries, weights))
        && (values == Py_None || open_feed(&entries.values, values, true)) && add_all(&entries);
    close_feed(&entries.keys);
    close_feed(&entries.values);
    Py_XDECREF(entries.weights);
    PyMem_Free(entries.weights_read);
    return added;
}
