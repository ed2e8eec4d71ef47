/* Defines close_file, open_file, open_remote_file, verify and save from the library's functions for a kind of file. */

#ifndef FILE_METHODS_H
#define FILE_METHODS_H

#include "extension.h"

/* Defines open_remote_file from the library's function for a kind of file. */
#define REMOTE_METHOD(kind, open, close)                                                                               \
    static hpprefix_status open_kind(const hpprefix_remote *remote, uint32_t flags, void **out)                        \
    {                                                                                                                  \
        kind *file;                                                                                                    \
        hpprefix_status status = open(remote, flags, &file);                                                           \
        *out = file;                                                                                                   \
        return status;                                                                                                 \
    }                                                                                                                  \
                                                                                                                       \
    static PyObject *open_remote_file(PyObject *type, PyObject *arguments)                                             \
    {                                                                                                                  \
        return open_remote(type, arguments, open_kind, close);                                                         \
    }

#define FILE_METHODS(kind)                                                                                             \
    static void close_file(void *file)                                                                                 \
    {                                                                                                                  \
        kind##_close(file);                                                                                            \
    }                                                                                                                  \
                                                                                                                       \
    static PyObject *open_file(PyObject *type, PyObject *arguments)                                                    \
    {                                                                                                                  \
        const char *path;                                                                                              \
        int verify, in_memory;                                                                                         \
        if (!start_library() || !PyArg_ParseTuple(arguments, "ypp", &path, &verify, &in_memory))                       \
            return NULL;                                                                                               \
                                                                                                                       \
        kind *file;                                                                                                    \
        hpprefix_status status;                                                                                        \
        LONG_CALL(status = kind##_open(path, OPEN_FLAGS(verify, in_memory), &file));                                   \
        return adopt(type, status, file, close_file);                                                                  \
    }                                                                                                                  \
                                                                                                                       \
    REMOTE_METHOD(kind, kind##_open_remote, close_file)                                                                \
                                                                                                                       \
    HELD_METHOD(file, verify, Py_UNUSED(nothing))                                                                      \
    {                                                                                                                  \
        hpprefix_status status;                                                                                        \
        READING_CALL(file, status = kind##_verify(file->pointer));                                                     \
        return none_after(status);                                                                                     \
    }                                                                                                                  \
                                                                                                                       \
    HELD_METHOD(file, save, encoded_path)                                                                              \
    {                                                                                                                  \
        const char *path;                                                                                              \
        if (!PyArg_Parse(encoded_path, "y", &path))                                                                    \
            return NULL;                                                                                               \
                                                                                                                       \
        hpprefix_status status;                                                                                        \
        READING_CALL(file, status = kind##_save(file->pointer, path));                                                 \
        return none_after(status);                                                                                     \
    }

#endif
