/* Builds, opens and queries a table. The package checks the rows' lengths, and turns column names into numbers. */

#include "file_methods.h"

FILE_METHODS(hpprefix_table)

static bool add_cells(hpprefix_table_builder *builder, PyObject *strings, size_t width)
{
    Feed feed;
    hpprefix_batch cells;
    bool going = open_feed(&feed, strings, false);
    while (going && (going = next_piece(&feed, SIZE_MAX, width, &cells)) && cells.count > 0) {
        hpprefix_status status;
        LONG_CALL(status = hpprefix_table_builder_add_batch(builder, &cells));
        going = succeeded(status);
    }
    close_feed(&feed);
    return going;
}

static PyObject *finish(PyObject *type, hpprefix_table_builder *builder)
{
    hpprefix_table *table;
    hpprefix_status status;
    LONG_CALL(status = hpprefix_table_builder_finish(builder, &table));
    return adopt(type, status, table, close_file);
}

static PyObject *build(PyObject *type, PyObject *arguments)
{
    PyObject *cells, *names;
    const char *path, **columns;
    Settings settings;
    if (!start_library()
        || !PyArg_ParseTuple(arguments, "OO!O&O&", &cells, &PyTuple_Type, &names, read_optional_text, &path, read_settings, &settings)
        || !(columns = read_texts(names)))
        return NULL;

    hpprefix_table_builder *builder;
    hpprefix_status status;
    size_t width = (size_t)PyTuple_Size(names);
    LONG_CALL(status = hpprefix_table_builder_create(path, columns, width, settings.flags, &settings.options, &builder));
    PyMem_Free(columns);
    if (!succeeded(status))
        return NULL;

    PyObject *table = add_cells(builder, cells, width) ? finish(type, builder) : NULL;
    LONG_CALL(hpprefix_table_builder_close(builder));
    return table;
}

HELD_METHOD(table, row_count, Py_UNUSED(nothing))
{
    uint64_t count;
    return succeeded(hpprefix_table_row_count(table->pointer, &count)) ? PyLong_FromUnsignedLongLong(count) : NULL;
}

HELD_METHOD(table, column_names, Py_UNUSED(nothing))
{
    size_t count;
    PyObject *names = succeeded(hpprefix_table_column_count(table->pointer, &count)) ? PyList_New((Py_ssize_t)count) : NULL;
    for (size_t column = 0; names != NULL && column < count; column++) {
        hpprefix_bytes name;
        PyObject *copy;
        if (!succeeded(hpprefix_table_column_name(table->pointer, column, &name)) || !(copy = copy_of(name))
            || PyList_SetItem(names, (Py_ssize_t)column, copy) < 0)
            Py_CLEAR(names);
    }
    return names;
}

/* The conditions point into the tuple, which holds pairs of a column number and bytes. */
static bool read_conditions(PyObject *pairs, hpprefix_condition *conditions)
{
    for (Py_ssize_t number = 0; number < PyTuple_Size(pairs); number++) {
        Py_ssize_t column, length;
        PyObject *bytes;
        char *prefix;
        if (!PyArg_ParseTuple(PyTuple_GetItem(pairs, number), "nS", &column, &bytes)
            || PyBytes_AsStringAndSize(bytes, &prefix, &length) < 0)
            return false;
        conditions[number] = (hpprefix_condition){(size_t)column, {(const uint8_t *)prefix, (size_t)length}};
    }
    return true;
}

HELD_METHOD(table, count, arguments)
{
    PyObject *pairs;
    unsigned budget;
    unsigned long long seed;
    if (!PyArg_ParseTuple(arguments, "O!IK", &PyTuple_Type, &pairs, &budget, &seed))
        return NULL;

    size_t length = (size_t)PyTuple_Size(pairs);
    hpprefix_condition *conditions = PyMem_New(hpprefix_condition, length);
    if (conditions == NULL)
        return PyErr_NoMemory();

    PyObject *answer = NULL;
    if (read_conditions(pairs, conditions)) {
        hpprefix_row_estimate rows;
        hpprefix_status status;
        LONG_CALL(status = hpprefix_table_count(table->pointer, conditions, length, budget, seed, &rows));
        if (succeeded(status))
            answer = Py_BuildValue("nnnN", (Py_ssize_t)rows.count, (Py_ssize_t)rows.low, (Py_ssize_t)rows.high,
                                   PyBool_FromLong((long)rows.is_exact));
    }
    PyMem_Free(conditions);
    return answer;
}

static PyMethodDef methods[] = {
    {"_build", build, METH_CLASS | METH_VARARGS, NULL},
    {"_open", open_file, METH_CLASS | METH_VARARGS, NULL},
    {"_open_remote", open_remote_file, METH_CLASS | METH_VARARGS, NULL},
    {"verify", verify, METH_NOARGS, VERIFY_DOC},
    {"_save", save, METH_O, NULL},
    {"_row_count", row_count, METH_NOARGS, NULL},
    {"_column_names", column_names, METH_NOARGS, NULL},
    {"_count", count, METH_VARARGS, NULL},
    {0},
};

bool add_table(PyObject *module)
{
    PyType_Slot slots[] = {{Py_tp_methods, methods}, {0}};
    PyType_Spec spec = {"hpprefix._native.Table", sizeof(Handle), 0, BASE_TYPE_FLAGS, slots};
    return add_type(module, &spec, handle_type);
}
