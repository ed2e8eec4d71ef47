/* Opens, saves and describes an index, and reads its keys. */

#include "file_methods.h"

PyTypeObject *index_type;

REMOTE_METHOD(hpprefix_index, hpprefix_open_remote, close_index)

static PyObject *open_file(PyObject *type, PyObject *arguments)
{
    const char *path;
    int verify, in_memory;
    unsigned long long cache_bytes;
    PyObject *source, *header_lines = NULL;
    hpprefix_open_options options = {.size = sizeof options};
    if (!start_library()
        || !PyArg_ParseTuple(arguments, "yppO!K", &path, &verify, &in_memory, &PyTuple_Type, &source, &cache_bytes)
        || !PyArg_ParseTuple(source, "O&O&II|O!", read_optional_text, &options.keys_path, read_optional_text,
                             &options.keys_url, &options.timeout_ms, &options.max_attempts, &PyTuple_Type, &header_lines))
        return NULL;

    options.cache_bytes = cache_bytes;
    const char **headers = NULL;
    if (header_lines != NULL) {
        if (!(options.headers = headers = read_texts(header_lines)))
            return NULL;
        options.header_count = (size_t)PyTuple_Size(header_lines);
    }

    hpprefix_index *index;
    hpprefix_status status;
    Resource opening = {.is_remote = options.keys_url != NULL && verify};
    READING_CALL(&opening, status = hpprefix_open_with(path, OPEN_FLAGS(verify, in_memory), &options, &index));
    PyMem_Free(headers);
    PyObject *opened = adopt(type, status, index, close_index);
    if (opened != NULL)
        ((Handle *)opened)->resource->is_remote = options.keys_url != NULL;
    return opened;
}

static PyObject *open_buffer(PyObject *type, PyObject *arguments)
{
    PyObject *object, *view;
    int verify;
    unsigned long long cache_bytes;
    if (!start_library() || !PyArg_ParseTuple(arguments, "OpK", &object, &verify, &cache_bytes)
        || !(view = PyMemoryView_FromObject(object)))
        return NULL;

    /* Nobody else has this view, so the memory can be neither freed nor resized while the index keeps it. */
    PyObject *opened = NULL;
    Py_buffer content;
    if (read_bytes(view, &content)) {
        hpprefix_index *index;
        hpprefix_status status;
        uint32_t flags = verify ? HPPREFIX_OPEN_VERIFY : 0;
        hpprefix_open_options options = {.size = sizeof options, .cache_bytes = cache_bytes};
        LONG_CALL(status = hpprefix_open_buffer(content.buf, (size_t)content.len, flags, &options, &index));
        opened = succeeded(status) ? new_handle(type, index, close_index, view) : NULL;
        PyBuffer_Release(&content);
    }
    Py_DECREF(view);
    return opened;
}

HELD_METHOD(index, open_latest, type)
{
    hpprefix_index *latest;
    hpprefix_status status;
    READING_CALL(index, status = hpprefix_open_latest(index->pointer, &latest));
    return adopt_latest(type, status, latest, index);
}

HELD_METHOD(index, verify, Py_UNUSED(nothing))
{
    hpprefix_status status;
    READING_CALL(index, status = hpprefix_verify(index->pointer));
    return none_after(status);
}

HELD_METHOD(index, save, encoded_path)
{
    const char *path;
    if (!PyArg_Parse(encoded_path, "y", &path))
        return NULL;

    hpprefix_status status;
    READING_CALL(index, status = hpprefix_save(index->pointer, path));
    return none_after(status);
}

HELD_METHOD(index, to_bytes, Py_UNUSED(nothing))
{
    hpprefix_bytes content;
    hpprefix_status status;
    READING_CALL(index, status = hpprefix_get_content(index->pointer, &content));
    return succeeded(status) ? copy_of(content) : NULL;
}

static PyObject *list_parts(Resource *index, uint32_t count)
{
    PyObject *parts = PyList_New(count);
    for (uint32_t number = 0; parts != NULL && number < count; number++) {
        hpprefix_part part = {.size = sizeof part};
        PyObject *pair;
        if (!succeeded(hpprefix_get_part(index->pointer, number, &part))
            || !(pair = Py_BuildValue("sn", part.name, (Py_ssize_t)part.bytes)) || PyList_SetItem(parts, number, pair) < 0)
            Py_CLEAR(parts);
    }
    return parts;
}

/* This opens every shard of a remote manifest, so its parts can then be listed with the GIL. It may also read all
 * the keys of a file with changes. */
static bool get_info(const Resource *index, hpprefix_info *info)
{
    hpprefix_status status;
    READING_CALL(index, status = hpprefix_get_info(index->pointer, info));
    return succeeded(status);
}

HELD_METHOD(index, describe, Py_UNUSED(nothing))
{
    hpprefix_info info = {.size = sizeof info};
    if (!get_info(index, &info))
        return NULL;

#define NUMBER(field) #field, (Py_ssize_t)info.field
    return Py_BuildValue("{sn sn sn sn sn sn sn sn sn sn sn ss sN sN sN sN sn sn sN}",
                         NUMBER(format_version), NUMBER(engine),
                         NUMBER(key_storage), NUMBER(folding), NUMBER(shard_count), NUMBER(key_count), NUMBER(index_bytes),
                         NUMBER(key_bytes), NUMBER(file_bytes), NUMBER(trie_bits), NUMBER(hollow_trie_bits), "key_set_id",
                         info.key_set_id, "has_weights", PyBool_FromLong(info.has_weights), "has_values",
                         PyBool_FromLong(info.has_values), "is_compact", PyBool_FromLong(info.is_compact),
                         "has_both_ends", PyBool_FromLong(info.has_both_ends != 0), NUMBER(page_size),
                         NUMBER(change_count), "parts", list_parts(index, info.part_count));
#undef NUMBER
}

HELD_METHOD(index, checksum, Py_UNUSED(nothing))
{
    hpprefix_info info = {.size = sizeof info};
    return get_info(index, &info) ? PyLong_FromUnsignedLongLong(info.checksum) : NULL;
}

HELD_METHOD(index, summarize, Py_UNUSED(nothing))
{
    hpprefix_summary summary = {.size = sizeof summary};
    return succeeded(hpprefix_get_summary(index->pointer, &summary))
        ? Py_BuildValue("KNNNK", (unsigned long long)summary.version, PyBool_FromLong(summary.has_weights),
                        PyBool_FromLong(summary.has_values), PyBool_FromLong(summary.embeds_keys != 0),
                        (unsigned long long)summary.change_count)
        : NULL;
}

static Py_ssize_t length(PyObject *self)
{
    Resource *index = hold(self);
    if (index == NULL)
        return -1;
    Py_ssize_t count = key_count(index);
    let_go(index);
    return count;
}

static bool get_key(const Resource *index, PyObject *number, hpprefix_bytes *key)
{
    uint64_t rank;
    if (!read_rank(index, number, &rank))
        return false;

    hpprefix_status status;
    QUERY_CALL(index, status = hpprefix_get_key(index->pointer, rank, key));
    return succeeded(status);
}

HELD_METHOD(index, bytes_at, rank)
{
    hpprefix_bytes key;
    return get_key(index, rank, &key) ? copy_of(key) : NULL;
}

HELD_METHOD(index, text_at, rank)
{
    hpprefix_bytes key;
    if (!get_key(index, rank, &key))
        return NULL;

    PyObject *text = PyUnicode_DecodeUTF8((const char *)key.data, (Py_ssize_t)key.length, NULL);
    if (text == NULL && PyErr_ExceptionMatches(PyExc_UnicodeDecodeError))
        add_note("Key %S is not UTF-8; build or open the index with binary=True to get keys as bytes.", rank);
    return text;
}

/* Only an embedded key lasts as long as the index, so the package asks for no other. */
HELD_METHOD(index, view_at, rank)
{
    hpprefix_bytes key;
    return get_key(index, rank, &key) ? new_view(index, key) : NULL;
}

static PyObject *listed(PyObject *self, PyObject *arguments)
{
    return holding(self, arguments, list_keys);
}

static PyObject *children(PyObject *self, PyObject *arguments)
{
    return holding(self, arguments, list_children);
}

static PyObject *matches(PyObject *self, PyObject *arguments)
{
    return holding(self, arguments, list_matches);
}

static PyObject *match_count(PyObject *self, PyObject *arguments)
{
    return holding(self, arguments, count_matches);
}

static PyObject *closest(PyObject *self, PyObject *arguments)
{
    return holding(self, arguments, list_closest);
}

static PyMethodDef methods[] = {
    {"_open", open_file, METH_CLASS | METH_VARARGS, NULL},
    {"_open_remote", open_remote_file, METH_CLASS | METH_VARARGS, NULL},
    {"_open_buffer", open_buffer, METH_CLASS | METH_VARARGS, NULL},
    {"_build", build_index, METH_CLASS | METH_VARARGS, NULL},
    {"_build_sidecar", build_sidecar, METH_CLASS | METH_VARARGS, NULL},
    {"_join", join_shards, METH_CLASS | METH_VARARGS, NULL},
    {"_merge", merge_indexes, METH_CLASS | METH_VARARGS, NULL},
    {"verify", verify, METH_NOARGS, VERIFY_DOC},
    {"to_bytes", to_bytes, METH_NOARGS,
     "to_bytes($self, /)\n--\n\nA copy of the bytes that save writes and open_buffer reads."},
    {"_open_latest", open_latest, METH_O, NULL},
    {"_save", save, METH_O, NULL},
    {"_describe", describe, METH_NOARGS, NULL},
    {"_summarize", summarize, METH_NOARGS, NULL},
    {"_checksum", checksum, METH_NOARGS, NULL},
    {"_bytes_at", bytes_at, METH_O, NULL},
    {"_text_at", text_at, METH_O, NULL},
    {"_view_at", view_at, METH_O, NULL},
    {"_list", listed, METH_VARARGS, NULL},
    {"_children", children, METH_VARARGS, NULL},
    {"_match", matches, METH_VARARGS, NULL},
    {"_count_matches", match_count, METH_VARARGS, NULL},
    {"_closest", closest, METH_VARARGS, NULL},
    {0},
};

bool add_index(PyObject *module, PyTypeObject *base)
{
    PyType_Slot slots[] = {{Py_tp_methods, methods}, {Py_sq_length, length}, {0}};
    PyType_Spec spec = {"hpprefix._native.Index", sizeof(Handle), 0, BASE_TYPE_FLAGS, slots};
    return (index_type = add_type(module, &spec, base));
}
