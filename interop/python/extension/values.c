/* Reads values. One that lies in place is lent, and any other is copied, since the library would keep what it lent. */

#include "extension.h"

enum { USUAL_VALUE_BYTES = 512 };

/* False after a failure. An index without values counts as lending, which refuses with the library's own words. */
static bool learn_value_access(Resource *index)
{
    if (index->values != VALUES_UNKNOWN)
        return true;

    hpprefix_summary summary = {.size = sizeof summary};
    if (!succeeded(hpprefix_get_summary(index->pointer, &summary)))
        return false;
    index->values = summary.copies_values ? VALUES_COPIED : VALUES_LENT;
    return true;
}

static bool copy_into(const Resource *index, uint64_t rank, void *room, size_t capacity, size_t *length)
{
    hpprefix_status status;
    QUERY_CALL(index, status = hpprefix_copy_value(index->pointer, rank, room, capacity, length));
    return succeeded(status);
}

static PyObject *copied_value(const Resource *index, uint64_t rank)
{
    uint8_t usual[USUAL_VALUE_BYTES];
    size_t length;
    if (!copy_into(index, rank, usual, sizeof usual, &length))
        return NULL;

    bool fits = length <= sizeof usual;
    PyObject *copy = copy_of((hpprefix_bytes){fits ? usual : NULL, length});
    bool is_filled = copy != NULL && (fits || copy_into(index, rank, PyBytes_AsString(copy), length, &length));
    PyObject *view = is_filled ? PyMemoryView_FromObject(copy) : NULL;
    Py_XDECREF(copy);
    return view;
}

PyObject *value_at(Resource *index, PyObject *number)
{
    uint64_t rank;
    if (!read_rank(index, number, &rank) || !learn_value_access(index))
        return NULL;
    if (index->values == VALUES_COPIED)
        return copied_value(index, rank);

    hpprefix_bytes value;
    return succeeded(hpprefix_get_value(index->pointer, rank, &value)) ? new_view(index, value) : NULL;
}

static PyObject *copied_value_of(const Resource *index, const String *key)
{
    hpprefix_status status;
    int is_key = 0;
    uint64_t rank = 0;
    QUERY_CALL(index, status = hpprefix_contains(index->pointer, key->data, key->length, &is_key));
    if (status == HPPREFIX_OK && is_key)
        QUERY_CALL(index, status = hpprefix_rank(index->pointer, key->data, key->length, &rank));
    return !succeeded(status) ? NULL : is_key ? copied_value(index, rank) : Py_NewRef(Py_None);
}

static PyObject *lent_value_of(Resource *index, const String *key)
{
    hpprefix_bytes value;
    hpprefix_status status;
    int is_key;
    QUERY_CALL(index, status = hpprefix_try_get_value(index->pointer, key->data, key->length, &value, &is_key));
    return !succeeded(status) ? NULL : is_key ? new_view(index, value) : Py_NewRef(Py_None);
}

PyObject *value_of(Resource *index, PyObject *object)
{
    String key;
    if (!learn_value_access(index) || !read_string(object, &key))
        return NULL;

    PyObject *answer = index->values == VALUES_COPIED ? copied_value_of(index, &key) : lent_value_of(index, &key);
    release_string(&key);
    return answer;
}
