/* Builds an index in one call, so that whatever ends it early also removes its temporary file. */

#include "extension.h"

#include <pthread.h>
#include <time.h>

enum {
    CHUNK_BYTES = 1 << 20,
    SIGNAL_CHECK_MILLISECONDS = 50, /* each check waits for the GIL */
};

/* Lets the main thread run Python's signal handlers while the library finishes the build. */
typedef struct {
    pthread_t thread;
    PyThreadState *state;
    int64_t next_check;
} Watch;

static int64_t milliseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * INT64_C(1000) + now.tv_nsec / 1000000;
}

static int check_signals(void *context, uint32_t Py_UNUSED(phase), uint64_t Py_UNUSED(done), uint64_t Py_UNUSED(total))
{
    Watch *watch = context;
    if (!pthread_equal(pthread_self(), watch->thread) || milliseconds() < watch->next_check)
        return 0;

    PyEval_RestoreThread(watch->state);
    int interrupted = PyErr_CheckSignals();
    PyEval_SaveThread();
    watch->next_check = milliseconds() + SIGNAL_CHECK_MILLISECONDS;
    return interrupted;
}

static bool add_batch(hpprefix_builder *builder, const Batch *keys)
{
    hpprefix_status status;
    LONG_CALL(status = hpprefix_builder_add_batch(builder, &keys->strings));
    return succeeded(status);
}

static bool add_chunks(hpprefix_builder *builder, PyObject *iterator)
{
    for (size_t position = 0;;) {
        Batch *chunk = pack(iterator, position, CHUNK_BYTES);
        if (chunk == NULL)
            return false;

        bool added = add_batch(builder, chunk), was_last = !is_full(chunk, CHUNK_BYTES);
        position += chunk->strings.count;
        Py_DECREF((PyObject *)chunk);
        if (!added || was_last)
            return added;
        if (PyErr_CheckSignals() < 0)
            return false;
    }
}

static bool add_keys(hpprefix_builder *builder, PyObject *keys)
{
    if (Py_IS_TYPE(keys, batch_type))
        return add_batch(builder, (Batch *)keys);

    PyObject *iterator = iterate_strings(keys);
    bool added = iterator != NULL && add_chunks(builder, iterator);
    Py_XDECREF(iterator);
    return added;
}

static PyObject *adopt(PyObject *type, hpprefix_status status, hpprefix_index *index)
{
    /* A signal handler's exception is the one to raise. */
    if (PyErr_Occurred()) {
        hpprefix_close(index);
        return NULL;
    }
    return succeeded(status) ? new_index(type, index, NULL) : NULL;
}

static PyObject *finish(PyObject *type, hpprefix_builder *builder)
{
    hpprefix_index *index;
    hpprefix_status status;
    LONG_CALL(status = hpprefix_builder_finish(builder, &index));
    return adopt(type, status, index);
}

typedef struct {
    uint32_t flags;
    hpprefix_build_options options;
    Watch watch;
} Settings;

/* An "O&" converter from the package's BuildSettings. */
static int read_settings(PyObject *tuple, void *result)
{
    Settings *settings = result;
    hpprefix_build_options *options = &settings->options;
    unsigned long long memory_limit;
    int on_main_thread;
    *settings = (Settings){.options.size = sizeof *options, .watch = {pthread_self(), PyThreadState_Get(), 0}};
    if (!PyArg_ParseTuple(tuple, "IIIIIKO&p", &settings->flags, &options->engine, &options->key_storage,
                          &options->max_threads, &options->constant_time_levels, &memory_limit, read_optional_text,
                          &options->temporary_directory, &on_main_thread))
        return false;

    options->memory_limit = memory_limit;
    /* Other threads get no signals, and at exit Python would end one that asked for the GIL inside the library. */
    options->progress = on_main_thread ? check_signals : NULL;
    options->progress_context = &settings->watch;
    return true;
}

PyObject *build_index(PyObject *type, PyObject *arguments)
{
    PyObject *keys;
    const char *path;
    Settings settings;
    if (!PyArg_ParseTuple(arguments, "OO&O&", &keys, read_optional_text, &path, read_settings, &settings))
        return NULL;

    hpprefix_builder *builder;
    hpprefix_status status;
    LONG_CALL(status = hpprefix_builder_create(path, settings.flags, &settings.options, &builder));
    if (!succeeded(status))
        return NULL;

    PyObject *index = add_keys(builder, keys) ? finish(type, builder) : NULL;
    LONG_CALL(hpprefix_builder_close(builder));
    return index;
}

PyObject *build_sidecar(PyObject *type, PyObject *arguments)
{
    const char *text_path, *path;
    char separator;
    Settings settings;
    if (!PyArg_ParseTuple(arguments, "yycO&", &text_path, &path, &separator, read_settings, &settings))
        return NULL;

    hpprefix_index *index;
    hpprefix_status status;
    LONG_CALL(status = hpprefix_build_sidecar(text_path, path, (uint8_t)separator, settings.flags, &settings.options, &index));
    return adopt(type, status, index);
}

PyObject *join_shards(PyObject *type, PyObject *arguments)
{
    const char *path;
    PyObject *tuple;
    if (!PyArg_ParseTuple(arguments, "yO!", &path, &PyTuple_Type, &tuple))
        return NULL;

    Py_ssize_t count = PyTuple_Size(tuple), parsed = 0;
    const char **shards = PyMem_Calloc((size_t)count, sizeof *shards);
    if (shards == NULL)
        return PyErr_NoMemory();
    while (parsed < count && PyArg_Parse(PyTuple_GetItem(tuple, parsed), "y", &shards[parsed]))
        parsed++;

    PyObject *joined = NULL;
    if (parsed == count) {
        hpprefix_index *index;
        hpprefix_status status;
        LONG_CALL(status = hpprefix_join(path, shards, (size_t)count, &index));
        joined = adopt(type, status, index);
    }
    PyMem_Free(shards);
    return joined;
}
