/* Edits an index or a suggester. The package checks the options, and calls only the methods for its kind of file.
 *
 * An editor serves one call at a time. A change keeps the GIL, and a longer call marks the editor as in use. Reading
 * an argument can run Python code, so each call looks at that mark last. */

#include "extension.h"

static bool is_free(const Resource *editor)
{
    if (editor->is_in_use)
        PyErr_SetString(PyExc_RuntimeError, "This editor is in the middle of another call; let threads take turns with a lock.");
    return !editor->is_in_use;
}

/* Sets the status, or else an exception. */
#define EDITOR_CALL(editor, status, call)                                                                              \
    do {                                                                                                               \
        status = HPPREFIX_OK;                                                                                          \
        if (is_free(editor)) {                                                                                         \
            (editor)->is_in_use = true;                                                                                \
            LONG_CALL(status = call);                                                                                  \
            (editor)->is_in_use = false;                                                                               \
        }                                                                                                              \
    } while (0)

static PyObject *none_if(bool done)
{
    return done ? Py_NewRef(Py_None) : NULL;
}

static void close_editor(void *editor)
{
    hpprefix_editor_close(editor);
}

static PyObject *open_editor(PyObject *type, PyObject *arguments)
{
    const char *path;
    int of_suggester, defers_checkpoint;
    unsigned long long cache_bytes, memory_limit;
    hpprefix_edit_options options = {.size = sizeof options};
    if (!start_library()
        || !PyArg_ParseTuple(arguments, "ypIpKIKO&", &path, &of_suggester, &options.timeout_ms, &defers_checkpoint,
                             &cache_bytes, &options.max_threads, &memory_limit, read_optional_text,
                             &options.temporary_directory))
        return NULL;

    options.cache_bytes = cache_bytes;
    options.memory_limit = memory_limit;
    uint32_t flags = (options.timeout_ms == 0 ? HPPREFIX_EDIT_NO_WAIT : 0) | (defers_checkpoint ? HPPREFIX_EDIT_DEFER_CHECKPOINT : 0);
    hpprefix_editor *editor;
    hpprefix_status status;
    LONG_CALL(status = (of_suggester ? hpprefix_suggester_editor_open : hpprefix_editor_open)(path, flags, &options, &editor));
    return adopt(type, status, editor, close_editor);
}

HELD_METHOD(editor, commit, Py_UNUSED(nothing))
{
    hpprefix_commit_summary done = {.size = sizeof done};
    hpprefix_status status;
    EDITOR_CALL(editor, status, hpprefix_editor_commit(editor->pointer, &done));
    return !succeeded(status) ? NULL
        : Py_BuildValue("nnnnn", (Py_ssize_t)done.added, (Py_ssize_t)done.removed, (Py_ssize_t)done.updated,
                        (Py_ssize_t)done.unchanged, (Py_ssize_t)done.missing);
}

HELD_METHOD(editor, checkpoint, Py_UNUSED(nothing))
{
    hpprefix_status status;
    EDITOR_CALL(editor, status, hpprefix_editor_checkpoint(editor->pointer));
    return none_after(status);
}

HELD_METHOD(editor, rollback, Py_UNUSED(nothing))
{
    return none_if(is_free(editor) && succeeded(hpprefix_editor_rollback(editor->pointer)));
}

HELD_METHOD(editor, count_changes, Py_UNUSED(nothing))
{
    uint64_t count;
    return is_free(editor) && succeeded(hpprefix_editor_change_count(editor->pointer, &count))
        ? PyLong_FromUnsignedLongLong(count) : NULL;
}

static PyObject *change_count(PyObject *self, void *Py_UNUSED(closure))
{
    return count_changes(self, NULL);
}

HELD_METHOD(editor, snapshot, arguments)
{
    PyObject *type;
    int of_suggester;
    if (!PyArg_ParseTuple(arguments, "Op", &type, &of_suggester) || !is_free(editor))
        return NULL;

    hpprefix_index *index;
    hpprefix_suggester *suggester;
    hpprefix_status status = of_suggester ? hpprefix_suggester_editor_snapshot(editor->pointer, &suggester)
                                          : hpprefix_editor_snapshot(editor->pointer, &index);
    return of_suggester ? adopt(type, status, suggester, close_suggester) : adopt(type, status, index, close_index);
}

/* The changes of an index. */

HELD_METHOD(editor, add_key, arguments)
{
    PyObject *object, *number, *stored;
    uint64_t weight;
    hpprefix_bytes value;
    String key;
    if (!PyArg_ParseTuple(arguments, "OOO", &object, &number, &stored) || (number != Py_None && !read_weight(number, &weight))
        || (stored != Py_None && !read_held_bytes(stored, &value)) || !read_string(object, &key))
        return NULL;

    bool added = is_free(editor)
        && succeeded(hpprefix_editor_add(editor->pointer, key.data, key.length, number != Py_None ? &weight : NULL,
                                         stored != Py_None ? &value : NULL));
    release_string(&key);
    return none_if(added);
}

HELD_METHOD(editor, remove_key, object)
{
    String key;
    if (!read_string(object, &key))
        return NULL;

    bool removed = is_free(editor) && succeeded(hpprefix_editor_remove(editor->pointer, key.data, key.length));
    release_string(&key);
    return none_if(removed);
}

HELD_METHOD(editor, increment_key, arguments)
{
    PyObject *object;
    long long amount;
    String key;
    if (!PyArg_ParseTuple(arguments, "OL", &object, &amount) || !read_string(object, &key))
        return NULL;

    bool added = is_free(editor) && succeeded(hpprefix_editor_increment(editor->pointer, key.data, key.length, amount));
    release_string(&key);
    return none_if(added);
}

static bool add_piece(void *target, const hpprefix_batch *keys, const uint64_t *weights, const hpprefix_batch *values)
{
    Resource *editor = target;
    hpprefix_status status;
    EDITOR_CALL(editor, status, hpprefix_editor_add_batch(editor->pointer, keys, weights, values));
    return succeeded(status);
}

HELD_METHOD(editor, add_batch, arguments)
{
    PyObject *keys, *weights, *values;
    return none_if(PyArg_ParseTuple(arguments, "OOO", &keys, &weights, &values)
                   && feed_entries(add_piece, editor, keys, weights, values));
}

static bool remove_piece(void *target, const hpprefix_batch *keys, const uint64_t *Py_UNUSED(weights),
                         const hpprefix_batch *Py_UNUSED(values))
{
    Resource *editor = target;
    hpprefix_status status;
    EDITOR_CALL(editor, status, hpprefix_editor_remove_batch(editor->pointer, keys));
    return succeeded(status);
}

HELD_METHOD(editor, remove_batch, keys)
{
    return none_if(feed_entries(remove_piece, editor, keys, Py_None, Py_None));
}

/* The changes of a suggester. */

HELD_METHOD(editor, add_entry, arguments)
{
    PyObject *tuple;
    int keeps_weight, keeps_aliases, keeps_keywords, keeps_filters;
    if (!PyArg_ParseTuple(arguments, "Opppp", &tuple, &keeps_weight, &keeps_aliases, &keeps_keywords, &keeps_filters))
        return NULL;

    uint32_t flags = (keeps_weight ? HPPREFIX_KEEP_WEIGHT : 0) | (keeps_aliases ? HPPREFIX_KEEP_ALIASES : 0)
        | (keeps_keywords ? HPPREFIX_KEEP_KEYWORDS : 0) | (keeps_filters ? HPPREFIX_KEEP_FILTERS : 0);
    hpprefix_suggester_entry entry;
    bool added = read_entry(tuple, &entry) && is_free(editor)
        && succeeded(hpprefix_suggester_editor_add_entry(editor->pointer, &entry, flags));
    release_entry(&entry);
    return none_if(added);
}

HELD_METHOD(editor, remove_entry, arguments)
{
    hpprefix_bytes text, value;
    return none_if(PyArg_ParseTuple(arguments, "O&O&", read_held_bytes, &text, read_held_bytes, &value) && is_free(editor)
                   && succeeded(hpprefix_suggester_editor_remove(editor->pointer, text.data, text.length, &value)));
}

HELD_METHOD(editor, increment_entry, arguments)
{
    hpprefix_bytes text, value;
    double amount;
    return none_if(PyArg_ParseTuple(arguments, "O&dO&", read_held_bytes, &text, &amount, read_held_bytes, &value) && is_free(editor)
                   && succeeded(hpprefix_suggester_editor_increment(editor->pointer, text.data, text.length, amount, &value)));
}

static PyMethodDef methods[] = {
    {"_open", open_editor, METH_CLASS | METH_VARARGS, NULL},
    {"rollback", rollback, METH_NOARGS, "rollback($self, /)\n--\n\nDrop the changes since the last commit."},
    {"_commit", commit, METH_NOARGS, NULL},
    {"_checkpoint", checkpoint, METH_NOARGS, NULL},
    {"_snapshot", snapshot, METH_VARARGS, NULL},
    {"_add", add_key, METH_VARARGS, NULL},
    {"_remove", remove_key, METH_O, NULL},
    {"_increment", increment_key, METH_VARARGS, NULL},
    {"_add_batch", add_batch, METH_VARARGS, NULL},
    {"_remove_batch", remove_batch, METH_O, NULL},
    {"_add_entry", add_entry, METH_VARARGS, NULL},
    {"_remove_entry", remove_entry, METH_VARARGS, NULL},
    {"_increment_entry", increment_entry, METH_VARARGS, NULL},
    {0},
};

static PyGetSetDef properties[] = {
    {"change_count", change_count, NULL, "The changes that have been committed since the file's build or its last checkpoint.", NULL},
    {0},
};

bool add_editor(PyObject *module)
{
    PyType_Slot slots[] = {{Py_tp_methods, methods}, {Py_tp_getset, properties}, {0}};
    PyType_Spec spec = {"hpprefix._native.Editor", sizeof(Handle), 0, BASE_TYPE_FLAGS, slots};
    return add_type(module, &spec, handle_type);
}
