/* Makes one index of several. */

#include "extension.h"

static PyObject *merge_held(PyObject *type, const char *path, const hpprefix_index **indexes, size_t count, size_t kept,
                            const Settings *settings, bool is_local)
{
    hpprefix_index *merged;
    hpprefix_status status;
    CALL_WITHOUT_GIL(is_local, status = hpprefix_merge(path, indexes, kept, indexes + kept, count - kept,
                                                       settings->flags, &settings->options, &merged));
    return adopt(type, status, merged, close_index);
}

/* The package has checked that the tuple holds indexes: first those to keep, and then those to subtract. */
PyObject *merge_indexes(PyObject *type, PyObject *arguments)
{
    const char *path;
    PyObject *handles;
    Py_ssize_t kept;
    Settings settings;
    if (!PyArg_ParseTuple(arguments, "O&O!nO&", read_optional_text, &path, &PyTuple_Type, &handles, &kept, read_settings, &settings)
        || !start_library())
        return NULL;

    /* The list holds each index, since another thread may close it meanwhile. */
    Py_ssize_t count = PyTuple_Size(handles);
    const hpprefix_index **indexes = PyMem_Calloc((size_t)count, sizeof *indexes);
    PyObject *held = indexes != NULL ? PyList_New(count) : PyErr_NoMemory();
    bool is_local = true;
    for (Py_ssize_t number = 0; held != NULL && number < count; number++) {
        Resource *index = hold(PyTuple_GetItem(handles, number));
        is_local &= index == NULL || !index->is_remote;
        if (index != NULL && PyList_SetItem(held, number, (PyObject *)index) == 0)
            indexes[number] = index->pointer;
        else
            Py_CLEAR(held);
    }

    PyObject *merged = held != NULL
        ? merge_held(type, path, indexes, (size_t)count, (size_t)kept, &settings, is_local) : NULL;
    Py_XDECREF(held);
    PyMem_Free(indexes);
    return merged;
}
