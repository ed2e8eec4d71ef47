/* Long calls run without the GIL. A child that is forked while a thread is inside the library would wait for that
 * thread for ever, so long calls share a gate that a fork takes for itself. Short calls keep the GIL, which a fork
 * needs too. A call that reads a remote file takes neither, since a slow server must not hold up a fork.
 *
 * During a long call, the main thread comes back to Python now and then to run its signal handlers. */

#include "extension.h"

#include <pthread.h>
#include <time.h>

/* A steady stream of calls must not starve a fork. */
#define OPEN_GATE PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP

static pthread_rwlock_t gate = OPEN_GATE;

/* A signal handler or another fork hook can come back here on a thread that already has the gate. */
static _Thread_local int depth;

/* Only that thread runs signal handlers, and at exit Python would end another that asked for the GIL inside the library. */
static _Thread_local bool is_main_thread;

static int note_main_thread(void *Py_UNUSED(nothing))
{
    is_main_thread = true;
    return 0;
}

/* Python runs a pending call on its main thread, whichever one imports the module. */
bool find_main_thread(void)
{
    bool is_pending = Py_AddPendingCall(note_main_thread, NULL) == 0;
    if (!is_pending)
        PyErr_SetString(PyExc_ImportError, "Python has too many pending calls; import hpprefix again.");
    return is_pending;
}

/* The library asks often, and each look at the signals waits for the GIL. So it looks once in each tick of 1/16 second. */
static int run_signal_handlers(void *Py_UNUSED(nothing))
{
    static int64_t last_tick;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    int64_t tick = now.tv_sec * INT64_C(16) + now.tv_nsec / (1000000000 / 16);
    if (tick == last_tick)
        return 0;
    last_tick = tick;

    PyGILState_STATE state = PyGILState_Ensure();
    bool has_raised = PyErr_Occurred() || PyErr_CheckSignals() < 0;
    PyGILState_Release(state);
    return has_raised;
}

static PyThreadState *enter(int (*lock)(pthread_rwlock_t *))
{
    PyThreadState *thread = PyEval_SaveThread();
    if (depth++ == 0)
        lock(&gate);
    return thread;
}

static void leave(void)
{
    if (depth > 0 && --depth == 0)
        pthread_rwlock_unlock(&gate);
}

PyThreadState *begin_long_call(bool delays_forks)
{
    PyThreadState *thread = delays_forks ? enter(pthread_rwlock_rdlock) : PyEval_SaveThread();
    if (is_main_thread)
        hpprefix_set_cancel_callback(run_signal_handlers, NULL);
    return thread;
}

void end_long_call(PyThreadState *thread, bool delays_forks)
{
    if (is_main_thread)
        hpprefix_set_cancel_callback(NULL, NULL);
    if (delays_forks)
        leave();
    PyEval_RestoreThread(thread);
}

static PyObject *before_fork(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing))
{
    PyEval_RestoreThread(enter(pthread_rwlock_wrlock));
    Py_RETURN_NONE;
}

static PyObject *after_fork_in_parent(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing))
{
    leave();
    Py_RETURN_NONE;
}

/* The old gate counts waiting threads that the child does not have. */
static PyObject *after_fork_in_child(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing))
{
    gate = (pthread_rwlock_t)OPEN_GATE;
    depth = 0;
    is_main_thread = true;
    Py_RETURN_NONE;
}

PyMethodDef fork_hooks[] = {
    {"before_fork", before_fork, METH_NOARGS, NULL},
    {"after_fork_in_parent", after_fork_in_parent, METH_NOARGS, NULL},
    {"after_fork_in_child", after_fork_in_child, METH_NOARGS, NULL},
    {0},
};
