/* Opens and asks a suggester. The package checks the options. */

#include "file_methods.h"

FILE_METHODS(hpprefix_suggester)

HELD_METHOD(suggester, open_latest, type)
{
    hpprefix_suggester *latest;
    hpprefix_status status;
    READING_CALL(suggester, status = hpprefix_suggester_open_latest(suggester->pointer, &latest));
    return adopt_latest(type, status, latest, suggester);
}

HELD_METHOD(suggester, describe, Py_UNUSED(nothing))
{
    uint64_t count;
    int has_values;
    return succeeded(hpprefix_suggester_entry_count(suggester->pointer, &count))
            && succeeded(hpprefix_suggester_has_values(suggester->pointer, &has_values))
        ? Py_BuildValue("KN", (unsigned long long)count, PyBool_FromLong(has_values)) : NULL;
}

HELD_METHOD(suggester, filter_fields, Py_UNUSED(nothing))
{
    size_t count;
    if (!succeeded(hpprefix_suggester_field_count(suggester->pointer, &count)))
        return NULL;

    PyObject *names = PyList_New((Py_ssize_t)count);
    for (size_t field = 0; names != NULL && field < count; field++) {
        hpprefix_bytes name;
        hpprefix_status status = hpprefix_suggester_field_name(suggester->pointer, field, &name);
        PyObject *copy = succeeded(status) ? copy_of(name) : NULL;
        if (copy == NULL || PyList_SetItem(names, (Py_ssize_t)field, copy) < 0)
            Py_CLEAR(names);
    }
    return names;
}

/* Copies of what the library found. They are made without the GIL, so their memory is the C library's. */
typedef struct Found {
    struct Found *next;
    hpprefix_found_entry entry;
    hpprefix_span matches[]; /* the text, the value and the alias follow them */
} Found;

typedef struct {
    Found *first, **end;
    bool is_out_of_memory;
} Findings;

/* Copies bytes and points to the copy. Returns the room after it. */
static uint8_t *move_to(uint8_t *room, hpprefix_bytes *bytes)
{
    if (bytes->length > 0)
        memcpy(room, bytes->data, bytes->length);
    bytes->data = room;
    return room + bytes->length;
}

static int keep(void *context, const hpprefix_found_entry *entry)
{
    Findings *findings = context;
    hpprefix_bytes matches = {(const uint8_t *)entry->matches, entry->match_count * sizeof *entry->matches};
    size_t string_bytes = entry->suggestion.text.length + entry->suggestion.value.length + entry->alias.length;
    Found *found = malloc(sizeof *found + matches.length + string_bytes);
    if (found == NULL)
        return findings->is_out_of_memory = true;

    *found = (Found){NULL, *entry};
    uint8_t *room = move_to((uint8_t *)found->matches, &matches);
    room = move_to(room, &found->entry.suggestion.text);
    room = move_to(room, &found->entry.suggestion.value);
    move_to(room, &found->entry.alias);
    found->entry.matches = found->matches;
    *findings->end = found;
    findings->end = &found->next;
    return 0;
}

static PyObject *decoded(hpprefix_bytes text)
{
    return PyUnicode_DecodeUTF8((const char *)text.data, (Py_ssize_t)text.length, NULL);
}

/* The start and end of each match, in characters. */
static PyObject *matches_of(const hpprefix_found_entry *entry)
{
    const uint8_t *name = entry->alias.length > 0 ? entry->alias.data : entry->suggestion.text.data;
    PyObject *matches = PyTuple_New((Py_ssize_t)entry->match_count);
    for (size_t number = 0; matches != NULL && number < entry->match_count; number++) {
        hpprefix_span match = entry->matches[number];
        size_t start = characters_in(name, match.start), end = start + characters_in(name + match.start, match.length);
        PyObject *pair = Py_BuildValue("nn", (Py_ssize_t)start, (Py_ssize_t)end);
        if (pair == NULL || PyTuple_SetItem(matches, (Py_ssize_t)number, pair) < 0)
            Py_CLEAR(matches);
    }
    return matches;
}

/* The six fields of a Suggestion, and then its alias and matches, or None if the six tell those too. */
static PyObject *row_of(const hpprefix_found_entry *entry)
{
    const hpprefix_suggestion *suggestion = &entry->suggestion;
    const uint8_t *text = suggestion->text.data;
    PyObject *details = entry->alias.length > 0 || entry->match_count > 1
        ? Py_BuildValue("NN", decoded(entry->alias), matches_of(entry)) : Py_NewRef(Py_None);
    return details == NULL ? NULL
        : Py_BuildValue("NdNnnnN", decoded(suggestion->text), suggestion->weight, copy_of(suggestion->value),
                        (Py_ssize_t)suggestion->typos, (Py_ssize_t)characters_in(text, suggestion->match_start),
                        (Py_ssize_t)characters_in(text + suggestion->match_start, suggestion->match_length), details);
}

/* Frees the findings. */
static PyObject *rows_of(Findings *findings, bool is_answered)
{
    PyObject *rows = !is_answered ? NULL : findings->is_out_of_memory ? PyErr_NoMemory() : PyList_New(0);
    for (Found *found = findings->first, *next; found != NULL; found = next) {
        PyObject *row = rows != NULL && PyErr_CheckSignals() == 0 ? row_of(&found->entry) : NULL;
        if (row == NULL || PyList_Append(rows, row) < 0)
            Py_CLEAR(rows);
        Py_XDECREF(row);
        next = found->next;
        free(found);
    }
    return rows;
}

HELD_METHOD(suggester, suggest, arguments)
{
    PyObject *object, *required, *excluded;
    String text;
    int typos;
    unsigned long long offset, limit;
    if (!PyArg_ParseTuple(arguments, "OO!O!iKK", &object, &PyTuple_Type, &required, &PyTuple_Type, &excluded,
                          &typos, &offset, &limit)
        || !read_string(object, &text))
        return NULL;

    Findings findings = {.end = &findings.first};
    hpprefix_where where = {.size = sizeof where, .required_count = (size_t)PyTuple_Size(required),
                            .excluded_count = (size_t)PyTuple_Size(excluded)};
    hpprefix_status status = HPPREFIX_OK;
    uint32_t allowed = typos < 0 ? HPPREFIX_AUTO_TYPOS : (uint32_t)typos;
    if ((where.required = read_field_values(required)) && (where.excluded = read_field_values(excluded)))
        LONG_CALL(status = hpprefix_suggest_where(suggester->pointer, text.data, text.length, &where, allowed,
                                                  offset, limit, keep, &findings));
    PyMem_Free((void *)where.required);
    PyMem_Free((void *)where.excluded);
    release_string(&text);
    return rows_of(&findings, succeeded(status));
}

static PyMethodDef methods[] = {
    {"verify", verify, METH_NOARGS, VERIFY_DOC},
    {"_build", build_suggester, METH_CLASS | METH_VARARGS, NULL},
    {"_open", open_file, METH_CLASS | METH_VARARGS, NULL},
    {"_open_remote", open_remote_file, METH_CLASS | METH_VARARGS, NULL},
    {"_open_latest", open_latest, METH_O, NULL},
    {"_save", save, METH_O, NULL},
    {"_describe", describe, METH_NOARGS, NULL},
    {"_filter_fields", filter_fields, METH_NOARGS, NULL},
    {"_suggest", suggest, METH_VARARGS, NULL},
    {0},
};

bool add_suggester(PyObject *module)
{
    PyType_Slot slots[] = {{Py_tp_methods, methods}, {0}};
    PyType_Spec spec = {"hpprefix._native.Suggester", sizeof(Handle), 0, BASE_TYPE_FLAGS, slots};
    return add_type(module, &spec, handle_type);
}
