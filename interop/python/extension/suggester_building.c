/* Builds a suggester. The package checks the options, and makes each entry a tuple whose strings are bytes. */

#include "extension.h"

int read_held_bytes(PyObject *object, void *result)
{
    char *data = NULL;
    Py_ssize_t length = 0;
    bool is_read = PyBytes_AsStringAndSize(object, &data, &length) == 0;
    *(hpprefix_bytes *)result = (hpprefix_bytes){(const uint8_t *)data, (size_t)length};
    return is_read;
}

static int read_field_value(PyObject *object, void *result)
{
    hpprefix_field_value *pair = result;
    PyObject *value;
    return PyArg_ParseTuple(object, "yO", &pair->field, &value) && read_held_bytes(value, &pair->value);
}

static void *read_array(PyObject *tuple, size_t item_size, int read(PyObject *object, void *item))
{
    size_t count = (size_t)PyTuple_Size(tuple);
    uint8_t *items = PyMem_Calloc(count, item_size);
    if (items == NULL)
        return PyErr_NoMemory();
    for (size_t number = 0; number < count; number++) {
        if (!read(PyTuple_GetItem(tuple, (Py_ssize_t)number), items + number * item_size)) {
            PyMem_Free(items);
            return NULL;
        }
    }
    return items;
}

hpprefix_field_value *read_field_values(PyObject *pairs)
{
    return read_array(pairs, sizeof(hpprefix_field_value), read_field_value);
}

static bool read_details(PyObject *details, hpprefix_suggester_entry *entry)
{
    PyObject *aliases, *keywords, *filters;
    if (!PyArg_ParseTuple(details, "O!O!O!", &PyTuple_Type, &aliases, &PyTuple_Type, &keywords,
                          &PyTuple_Type, &filters))
        return false;

    entry->alias_count = (size_t)PyTuple_Size(aliases);
    entry->keyword_count = (size_t)PyTuple_Size(keywords);
    entry->filter_count = (size_t)PyTuple_Size(filters);
    return (entry->aliases = read_array(aliases, sizeof(hpprefix_bytes), read_held_bytes))
        && (entry->keywords = read_array(keywords, sizeof(hpprefix_bytes), read_held_bytes))
        && (entry->filters = read_field_values(filters));
}

bool read_entry(PyObject *tuple, hpprefix_suggester_entry *entry)
{
    PyObject *text, *value, *details;
    *entry = (hpprefix_suggester_entry){.size = sizeof *entry};
    return PyArg_ParseTuple(tuple, "OdOO", &text, &entry->weight, &value, &details) && read_held_bytes(text, &entry->text)
        && read_held_bytes(value, &entry->value) && (details == Py_None || read_details(details, entry));
}

void release_entry(hpprefix_suggester_entry *entry)
{
    PyMem_Free((void *)entry->aliases);
    PyMem_Free((void *)entry->keywords);
    PyMem_Free((void *)entry->filters);
}

/* It keeps the GIL, since adding only copies the entry. */
static bool add_entry(hpprefix_suggester_builder *builder, PyObject *tuple)
{
    hpprefix_suggester_entry entry;
    bool added = read_entry(tuple, &entry) && succeeded(entry.alias_count + entry.keyword_count + entry.filter_count > 0
        ? hpprefix_suggester_builder_add_entry(builder, &entry)
        : hpprefix_suggester_builder_add(builder, entry.text.data, entry.text.length, entry.weight, &entry.value));
    release_entry(&entry);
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

PyObject *build_suggester(PyObject *type, PyObject *arguments)
{
    PyObject *entries, *names, *built = NULL;
    const char *path, **fields;
    Settings settings;
    if (!start_library()
        || !PyArg_ParseTuple(arguments, "OO!O&O&", &entries, &PyTuple_Type, &names, read_optional_text, &path,
                             read_settings, &settings)
        || (fields = read_texts(names)) == NULL)
        return NULL;

    hpprefix_suggester_builder *builder;
    hpprefix_status status;
    size_t count = (size_t)PyTuple_Size(names);
    LONG_CALL(status = hpprefix_suggester_builder_create_with(path, fields, count, settings.flags, &settings.options,
                                                              &builder));
    PyMem_Free(fields);
    if (succeeded(status) && add_all(builder, entries)) {
        hpprefix_suggester *suggester;
        LONG_CALL(status = hpprefix_suggester_builder_finish(builder, &suggester));
        built = adopt(type, status, suggester, close_suggester);
    }
    LONG_CALL(hpprefix_suggester_builder_close(builder));
    return built;
}
