/* Builds an index in one call, so that whatever ends it early also removes its temporary file. */

#include "extension.h"

#include <time.h>

/* Each check waits for the GIL. */
enum { SIGNAL_CHECK_MILLISECONDS = 50 };

static int64_t milliseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * INT64_C(1000) + now.tv_nsec / 1000000;
}

int check_signals(void *context, uint32_t Py_UNUSED(phase), uint64_t Py_UNUSED(done), uint64_t Py_UNUSED(total))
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

PyObject *adopt(PyObject *type, hpprefix_status status, void *built, void (*close)(void *))
{
    /* The exception of a signal handler or of the caller's file is the one to raise. */
    if (PyErr_Occurred()) {
        close(built);
        return NULL;
    }
    return succeeded(status) ? new_handle(type, built, close, NULL) : NULL;
}

static bool add_to_builder(void *builder, const hpprefix_batch *keys, const uint64_t *weights, const hpprefix_batch *values)
{
    hpprefix_status status;
    LONG_CALL(status = hpprefix_builder_add_batch_with(builder, keys, weights, values));
    return succeeded(status);
}

static PyObject *finish(PyObject *type, hpprefix_builder *builder)
{
    hpprefix_index *index;
    hpprefix_status status;
    LONG_CALL(status = hpprefix_builder_finish(builder, &index));
    return adopt(type, status, index, close_index);
}

int read_settings(PyObject *tuple, void *result)
{
    Settings *settings = result;
    hpprefix_build_options *options = &settings->options;
    unsigned long long memory_limit, page_size;
    int on_main_thread;
    *settings = (Settings){.options.size = sizeof *options, .watch = {pthread_self(), PyThreadState_Get(), 0}};
    if (!PyArg_ParseTuple(tuple, "IIIIIKO&pIIK", &settings->flags, &options->engine, &options->key_storage,
                          &options->max_threads, &options->constant_time_levels, &memory_limit, read_optional_text,
                          &options->temporary_directory, &on_main_thread, &options->weighted, &options->values,
                          &page_size))
        return false;

    options->memory_limit = memory_limit;
    options->page_size = page_size;
    /* Other threads get no signals, and at exit Python would end one that asked for the GIL inside the library. */
    options->progress = on_main_thread ? check_signals : NULL;
    options->progress_context = &settings->watch;
    return true;
}

const char **read_texts(PyObject *tuple)
{
    Py_ssize_t count = PyTuple_Size(tuple);
    const char **texts = PyMem_Calloc((size_t)count, sizeof *texts);
    if (texts == NULL)
        PyErr_NoMemory();
    for (Py_ssize_t number = 0; texts != NULL && number < count; number++) {
        if (!PyArg_Parse(PyTuple_GetItem(tuple, number), "y", &texts[number])) {
            PyMem_Free(texts);
            texts = NULL;
        }
    }
    return texts;
}

PyObject *build_index(PyObject *type, PyObject *arguments)
{
    PyObject *keys, *weights, *values;
    const char *path;
    Settings settings;
    if (!start_library()
        || !PyArg_ParseTuple(arguments, "OOOO&O&", &keys, &weights, &values, read_optional_text, &path, read_settings, &settings))
        return NULL;

    hpprefix_builder *builder;
    hpprefix_status status;
    LONG_CALL(status = hpprefix_builder_create(path, settings.flags, &settings.options, &builder));
    if (!succeeded(status))
        return NULL;

    PyObject *index = feed_entries(add_to_builder, builder, keys, weights, values) ? finish(type, builder) : NULL;
    LONG_CALL(hpprefix_builder_close(builder));
    return index;
}

PyObject *build_sidecar(PyObject *type, PyObject *arguments)
{
    const char *text_path, *path;
    char separator;
    Settings settings;
    if (!start_library() || !PyArg_ParseTuple(arguments, "yycO&", &text_path, &path, &separator, read_settings, &settings))
        return NULL;

    hpprefix_index *index;
    hpprefix_status status;
    LONG_CALL(status = hpprefix_build_sidecar(text_path, path, (uint8_t)separator, settings.flags, &settings.options, &index));
    return adopt(type, status, index, close_index);
}

PyObject *join_shards(PyObject *type, PyObject *arguments)
{
    const char *path;
    PyObject *tuple;
    if (!start_library() || !PyArg_ParseTuple(arguments, "yO!", &path, &PyTuple_Type, &tuple))
        return NULL;

    const char **shards = read_texts(tuple);
    if (shards == NULL)
        return NULL;

    hpprefix_index *index;
    hpprefix_status status;
    size_t count = (size_t)PyTuple_Size(tuple);
    LONG_CALL(status = hpprefix_join(path, shards, count, &index));
    PyMem_Free(shards);
    return adopt(type, status, index, close_index);
}
