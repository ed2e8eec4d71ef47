/* Opens a file behind a URL or one of the package's readers. A reader's exception stays set on the thread whose query
 * called it, and `succeeded` lets it through. */

#include "extension.h"

#include <unistd.h>

typedef struct {
    PyObject *reader;
    uint64_t offset;
    uint8_t *buffer;
    size_t length, *out;
} Read;

typedef struct {
    PyObject *reader;
    const char *path;
    void **out;
} ShardOpening;

static bool read_range(const void *question)
{
    const Read *read = question;
    PyObject *answer = PyObject_CallMethod(read->reader, "read", "Kn", (unsigned long long)read->offset,
                                           (Py_ssize_t)read->length);
    Py_buffer bytes;
    bool has_bytes = answer != NULL && read_bytes(answer, &bytes);
    if (has_bytes) {
        /* The library refuses an answer that is too long. */
        if ((*read->out = (size_t)bytes.len) <= read->length && bytes.len > 0)
            memcpy(read->buffer, bytes.buf, (size_t)bytes.len);
        PyBuffer_Release(&bytes);
    }
    Py_XDECREF(answer);
    return has_bytes;
}

/* A reader keeps its shards' readers alive. */
static bool find_shard(const void *question)
{
    const ShardOpening *opening = question;
    PyObject *shard = PyObject_CallMethod(opening->reader, "shard", "s", opening->path);
    *opening->out = shard;
    Py_XDECREF(shard);
    return shard != NULL;
}

static void wait_for_exit(void *Py_UNUSED(nothing))
{
    for (;;)
        pause();
}

/* At exit Python ends a daemon thread that asks for the GIL. That must not unwind the library, so it stops here. */
static int call_python(bool body(const void *question), const void *question)
{
    volatile bool answered = false;
    pthread_cleanup_push(wait_for_exit, NULL);
    PyGILState_STATE state = PyGILState_Ensure();
    answered = !PyErr_Occurred() && body(question);
    PyGILState_Release(state);
    pthread_cleanup_pop(false);
    return !answered;
}

static int read_callback(void *reader, uint64_t offset, uint8_t *buffer, size_t length, size_t *out)
{
    return call_python(read_range, &(Read){reader, offset, buffer, length, out});
}

static int shard_callback(void *reader, const char *path, void **out)
{
    return call_python(find_shard, &(ShardOpening){reader, path, out});
}

PyObject *open_remote(PyObject *type, PyObject *arguments, RemoteOpener *open, void (*close)(void *))
{
    hpprefix_remote remote = {.size = sizeof remote};
    PyObject *reader, *header_lines;
    unsigned long long max_download_bytes, cache_bytes;
    int verify, in_memory;
    if (!start_library()
        || !PyArg_ParseTuple(arguments, "(O&IIO!KKp)Oyp", read_optional_text, &remote.url, &remote.timeout_ms,
                             &remote.max_attempts, &PyTuple_Type, &header_lines, &max_download_bytes, &cache_bytes,
                             &in_memory, &reader, &remote.name, &verify))
        return NULL;

    const char **headers = read_texts(header_lines);
    if (headers == NULL)
        return NULL;
    remote.headers = headers;
    remote.header_count = (size_t)PyTuple_Size(header_lines);
    remote.max_download_bytes = max_download_bytes;
    remote.cache_bytes = cache_bytes;
    if (reader != Py_None) {
        remote.read = read_callback;
        remote.open_shard = shard_callback;
        remote.context = reader;
    }

    void *opened;
    hpprefix_status status;
    CALL_WITHOUT_GIL(false, status = open(&remote, OPEN_FLAGS(verify, in_memory), &opened));
    PyMem_Free(headers);
    PyObject *handle = adopt(type, status, opened, close);
    if (handle != NULL) {
        ((Handle *)handle)->resource->parent = Py_NewRef(reader);
        ((Handle *)handle)->resource->is_remote = true;
    }
    return handle;
}

PyObject *adopt_latest(PyObject *type, hpprefix_status status, void *latest, const Resource *earlier)
{
    PyObject *handle = adopt(type, status, latest, earlier->close);
    if (handle != NULL) {
        ((Handle *)handle)->resource->parent = Py_XNewRef(earlier->parent);
        ((Handle *)handle)->resource->is_remote = earlier->is_remote;
    }
    return handle;
}
