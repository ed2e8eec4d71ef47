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

static PyObject *finish(PyObject *type, hpprefix_builder *builder)
{
    hpprefix_index *index;
    hpprefix_status status;
    LONG_CALL(status = hpprefix_builder_finish(builder, &index));

    /* A signal handler's exception is the one to raise. */
    if (PyErr_Occurred()) {
        hpprefix_close(index);
        return NULL;
    }
    return succeeded(status) ? new_index(type, index, NULL) : NULL;
}

PyObject *build_index(PyObject *type, PyObject *arguments)
{
    PyObject *keys, *encoded_path;
    const char *path = NULL;
    int require_sorted, on_main_thread;
    Watch watch = {pthread_self(), PyThreadState_Get(), 0};
    hpprefix_build_options options = {.size = sizeof options, .progress_context = &watch};
    if (!PyArg_ParseTuple(arguments, "OOIIIIpp", &keys, &encoded_path, &options.engine, &options.key_storage,
                          &options.max_threads, &options.constant_time_levels, &require_sorted, &on_main_thread)
        || (encoded_path != Py_None && !PyArg_Parse(encoded_path, "y", &path)))
        return NULL;

    /* Other threads get no signals, and at exit Python would end one that asked for the GIL inside the library. */
    options.progress = on_main_thread ? check_signals : NULL;

    hpprefix_builder *builder;
    hpprefix_status status;
    uint32_t flags = require_sorted ? HPPREFIX_BUILD_REQUIRE_SORTED : 0;
    LONG_CALL(status = hpprefix_builder_create(path, flags, &options, &builder));
    if (!succeeded(status))
        return NULL;

    PyObject *index = add_keys(builder, keys) ? finish(type, builder) : NULL;
    LONG_CALL(hpprefix_builder_close(builder));
    return index;
}
