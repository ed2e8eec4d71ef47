/* The first sections of extension.h: types, errors, lifetimes and the GIL. */

#ifndef FOUNDATION_H
#define FOUNDATION_H

#define Py_LIMITED_API 0x030B0000
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <hpprefix.h>

#include <errno.h>
#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

/* The headers of Python 3.12 and 3.13.0 take no reference in these, whatever Py_LIMITED_API says, and 3.11 needs one.
 * Those of 3.13 also ignore PY_SSIZE_T_CLEAN, so no format string here may have a '#'. */
#undef Py_RETURN_NONE
#undef Py_RETURN_TRUE
#undef Py_RETURN_FALSE
#undef Py_RETURN_NOTIMPLEMENTED
#define Py_RETURN_NONE return Py_NewRef(Py_None)
#define Py_RETURN_TRUE return Py_NewRef(Py_True)
#define Py_RETURN_FALSE return Py_NewRef(Py_False)
#define Py_RETURN_NOTIMPLEMENTED return Py_NewRef(Py_NotImplemented)

#define WITH_KEYWORDS(function) (PyCFunction)(void (*)(void))(function), METH_VARARGS | METH_KEYWORDS
#define BASE_TYPE_FLAGS (Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE | Py_TPFLAGS_DISALLOW_INSTANTIATION)
#define OPEN_FLAGS(verify, in_memory) (((verify) ? HPPREFIX_OPEN_VERIFY : 0) | ((in_memory) ? HPPREFIX_OPEN_IN_MEMORY : 0))

#define VERIFY_DOC "verify($self, /)\n--\n\nCheck every byte against its checksum, and raise IndexFormatError if one differs."

/* types.c */

PyTypeObject *add_type(PyObject *module, PyType_Spec *spec, PyTypeObject *base);
void free_object(PyObject *self);

/* errors.c */

bool add_errors(PyObject *module);
void raise_status(hpprefix_status status);
void add_note(const char *format, ...);

static inline bool succeeded(hpprefix_status status)
{
    /* The exception of a signal handler or of the caller's file is the one to raise, even if the call got by. */
    if (PyErr_Occurred())
        return false;
    if (status != HPPREFIX_OK)
        raise_status(status);
    return status == HPPREFIX_OK;
}

static inline PyObject *none_after(hpprefix_status status)
{
    return succeeded(status) ? Py_NewRef(Py_None) : NULL;
}

/* start.c */

/* Comes before any call of the library that takes no handle. */
bool start_library(void);

/* handles.c */

/* What wide_nodes.c keeps for a token index. */
typedef struct {
    PyObject *lists; /* a dict by the bytes of a prefix, or NULL */
    size_t token_count, longest_prefix;
} WideNodes;

/* Owns an index, an editor or any other handle of the library, and closes it with the last reference. */
typedef struct {
    PyObject_HEAD
    void *pointer;
    void (*close)(void *pointer);
    PyObject *parent; /* what `pointer` reads from, if anything */
    bool is_remote;   /* it may wait for HTTP, or for a thread that is in a reader and needs the GIL */
    bool is_in_use;   /* an editor is inside a call without the GIL */
    enum { VALUES_UNKNOWN, VALUES_LENT, VALUES_COPIED } values;
    WideNodes wide_nodes;
} Resource;

/* The base of what users hold. Closing it only drops its reference, so calls and views that have their own go on. */
typedef struct {
    PyObject_HEAD
    Resource *resource;
} Handle;

extern PyTypeObject *handle_type;
bool add_handles(PyObject *module);
PyObject *new_handle(PyObject *type, void *pointer, void (*close)(void *), PyObject *parent);
PyObject *new_view(Resource *resource, hpprefix_bytes bytes);
void close_index(void *index);
void close_suggester(void *suggester);

/* A new reference to what a handle leads to. */
static inline Resource *hold(PyObject *handle)
{
    Resource *resource = ((Handle *)handle)->resource;
    if (resource == NULL)
        PyErr_SetString(PyExc_ValueError, "This object is closed; open it again.");
    Py_XINCREF((PyObject *)resource);
    return resource;
}

static inline void let_go(Resource *resource)
{
    Py_DECREF((PyObject *)resource);
}

/* Runs a body while it holds what the handle leads to. */
static inline PyObject *holding(PyObject *self, PyObject *argument, PyObject *body(Resource *held, PyObject *argument))
{
    Resource *held = hold(self);
    if (held == NULL)
        return NULL;
    PyObject *result = body(held, argument);
    let_go(held);
    return result;
}

/* Defines a method whose body gets the held resource. */
#define HELD_METHOD(held, name, argument)                                                                              \
    static PyObject *name##_body(Resource *, PyObject *);                                                              \
    static PyObject *name(PyObject *self, PyObject *given)                                                             \
    {                                                                                                                  \
        return holding(self, given, name##_body);                                                                      \
    }                                                                                                                  \
    static PyObject *name##_body(Resource *held, PyObject *argument)

/* threads.c */

extern PyMethodDef fork_hooks[];
bool find_main_thread(void);
PyThreadState *begin_long_call(bool delays_forks);
void end_long_call(PyThreadState *thread, bool delays_forks);

#define CALL_WITHOUT_GIL(delays_forks, call)                                                                           \
    do {                                                                                                               \
        PyThreadState *long_call_thread = begin_long_call(delays_forks);                                               \
        call;                                                                                                          \
        end_long_call(long_call_thread, delays_forks);                                                                 \
    } while (0)

/* Runs a call of the library without the GIL. An exception from a signal handler cancels it, and stays set. */
#define LONG_CALL(call) CALL_WITHOUT_GIL(true, call)

/* The same for a call that may read an index's keys. A fork does not wait for one that may wait on the network. */
#define READING_CALL(index, call) CALL_WITHOUT_GIL(!(index)->is_remote, call)

/* Runs a query, which keeps the GIL unless the index may wait on the network. */
#define QUERY_CALL(index, call)                                                                                        \
    do {                                                                                                               \
        PyThreadState *query_thread = (index)->is_remote ? begin_long_call(false) : NULL;                              \
        call;                                                                                                          \
        if (query_thread != NULL)                                                                                      \
            end_long_call(query_thread, false);                                                                        \
    } while (0)

#endif
