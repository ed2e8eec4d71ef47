/* Builds, opens and asks a suggester. The package checks the options, and makes each entry a triple. */

#include "file_methods.h"

FILE_METHODS(hpprefix_suggester)

/* It keeps the GIL, since adding only copies the entry. */
static bool add_entry(hpprefix_suggester_builder *builder, PyObject *entry)
{
    PyObject *text_object, *value_object;
    String text, value;
    double weight;
    if (!PyArg_ParseTuple(entry, "OdO", &text_object, &weight, &value_object) || !read_string(text_object, &text))
        return false;

    bool added = read_string(value_object, &value);
    if (added) {
        added = succeeded(hpprefix_suggester_builder_add(builder, text.data, text.length, weight, &(hpprefix_bytes){value.data, value.length}));
        release_string(&value);
    }
    release_string(&text);
    return added;
}

static bool add_all(hpprefix_suggester_builder *builder, PyObject *iterator)
{
    PyObject *entry;
    for (size_t position = 0; !PyErr_Occurred() && (entry = PyIter_Next(iterator)); position++) {
        if (!add_entry(builder, entry))
            add_note("The entry at position %zu is the cause.", position);
        Py_DECREF(entry);
    }
    return !PyErr_Occurred();
}

static PyObject *build(PyObject *type, PyObject *arguments)
{
    PyObject *entries, *built = NULL;
    const char *path;
    Settings settings;
    if (!start_library() || !PyArg_ParseTuple(arguments, "OO&O&", &entries, read_optional_text, &path, read_settings, &settings))
        return NULL;

    hpprefix_suggester_builder *builder;
    hpprefix_status status;
    LONG_CALL(status = hpprefix_suggester_builder_create(path, settings.flags, &settings.options, &builder));
    if (succeeded(status) && add_all(builder, entries)) {
        hpprefix_suggester *suggester;
        LONG_CALL(status = hpprefix_suggester_builder_finish(builder, &suggester));
        built = adopt(type, status, suggester, close_file);
    }
    LONG_CALL(hpprefix_suggester_builder_close(builder));
    return built;
}

HELD_METHOD(suggester, describe, Py_UNUSED(nothing))
{
    uint64_t count;
    int has_values;
    return succeeded(hpprefix_suggester_entry_count(suggester->pointer, &count))
            && succeeded(hpprefix_suggester_has_values(suggester->pointer, &has_values))
        ? Py_BuildValue("KN", (unsigned long long)count, PyBool_FromLong(has_values)) : NULL;
}

/* Copies of what the library found. They are made without the GIL, so their memory is the C library's. */
typedef struct Found {
    struct Found *next;
    hpprefix_suggestion suggestion;
    uint8_t text_and_value[];
} Found;

typedef struct {
    Found *first, **end;
    bool is_out_of_memory;
} Findings;

static int keep(void *context, const hpprefix_suggestion *suggestion)
{
    Findings *findings = context;
    hpprefix_bytes text = suggestion->text, value = suggestion->value;
    Found *found = malloc(sizeof *found + text.length + value.length);
    if (found == NULL)
        return findings->is_out_of_memory = true;

    *found = (Found){NULL, *suggestion};
    if (text.length > 0)
        memcpy(found->text_and_value, text.data, text.length);
    if (value.length > 0)
        memcpy(found->text_and_value + text.length, value.data, value.length);
    *findings->end = found;
    findings->end = &found->next;
    return 0;
}

static PyObject *row_of(const Found *found)
{
    const hpprefix_suggestion *suggestion = &found->suggestion;
    const uint8_t *text = found->text_and_value;
    return Py_BuildValue("NdNnnn", PyUnicode_DecodeUTF8((const char *)text, (Py_ssize_t)suggestion->text.length, NULL),
                         suggestion->weight, copy_of((hpprefix_bytes){text + suggestion->text.length, suggestion->value.length}),
                         (Py_ssize_t)suggestion->typos, (Py_ssize_t)characters_in(text, suggestion->match_start),
                         (Py_ssize_t)characters_in(text + suggestion->match_start, suggestion->match_length));
}

HELD_METHOD(suggester, suggest, arguments)
{
    PyObject *object;
    String text;
    int typos;
    unsigned long long offset, limit;
    if (!PyArg_ParseTuple(arguments, "OiKK", &object, &typos, &offset, &limit) || !read_string(object, &text))
        return NULL;

    Findings findings = {.end = &findings.first};
    hpprefix_status status;
    uint32_t allowed = typos < 0 ? HPPREFIX_AUTO_TYPOS : (uint32_t)typos;
    LONG_CALL(status = hpprefix_suggest(suggester->pointer, text.data, text.length, allowed, offset, limit, keep, &findings));
    release_string(&text);

    PyObject *rows = !succeeded(status) ? NULL : findings.is_out_of_memory ? PyErr_NoMemory() : PyList_New(0);
    for (Found *found = findings.first, *next; found != NULL; found = next) {
        PyObject *row = rows != NULL && PyErr_CheckSignals() == 0 ? row_of(found) : NULL;
        if (row == NULL || PyList_Append(rows, row) < 0)
            Py_CLEAR(rows);
        Py_XDECREF(row);
        next = found->next;
        free(found);
    }
    return rows;
}

static PyMethodDef methods[] = {
    {"verify", verify, METH_NOARGS, VERIFY_DOC},
    {"_build", build, METH_CLASS | METH_VARARGS, NULL},
    {"_open", open_file, METH_CLASS | METH_VARARGS, NULL},
    {"_open_remote", open_remote_file, METH_CLASS | METH_VARARGS, NULL},
    {"_save", save, METH_O, NULL},
    {"_describe", describe, METH_NOARGS, NULL},
    {"_suggest", suggest, METH_VARARGS, NULL},
    {0},
};

bool add_suggester(PyObject *module)
{
    PyType_Slot slots[] = {{Py_tp_methods, methods}, {0}};
    PyType_Spec spec = {"hpprefix._native.Suggester", sizeof(Handle), 0, BASE_TYPE_FLAGS, slots};
    return add_type(module, &spec, handle_type);
}
