/* Turns the library's statuses into Python's exceptions. */

#include "extension.h"

static PyObject *format_error, *replaced_error, *busy_error, *missing_icu_error, *unsupported_operation;

bool add_errors(PyObject *module)
{
    PyObject *io = PyImport_ImportModule("io");
    if (io == NULL)
        return false;
    unsupported_operation = PyObject_GetAttrString(io, "UnsupportedOperation");
    Py_DECREF(io);
    if (unsupported_operation == NULL)
        return false;

    format_error = PyErr_NewExceptionWithDoc(
        "hpprefix.IndexFormatError", "The file is damaged, cut short, of another kind, or from a later release.",
        PyExc_ValueError, NULL);
    if (PyModule_AddObjectRef(module, "IndexFormatError", format_error) < 0)
        return false;

    replaced_error = PyErr_NewExceptionWithDoc(
        "hpprefix.FileReplacedError", "The file is now another version than the one that was opened. Open it again.",
        format_error, NULL);
    if (PyModule_AddObjectRef(module, "FileReplacedError", replaced_error) < 0)
        return false;

    busy_error = PyErr_NewExceptionWithDoc(
        "hpprefix.FileBusyError", "A file has one writer at a time, and another did not finish soon enough.",
        PyExc_BlockingIOError, NULL);
    if (PyModule_AddObjectRef(module, "FileBusyError", busy_error) < 0)
        return false;

    missing_icu_error = PyErr_NewExceptionWithDoc(
        "hpprefix.MissingICUError", "Folding text needs the system's ICU library, which was not found.",
        PyExc_RuntimeError, NULL);
    return PyModule_AddObjectRef(module, "MissingICUError", missing_icu_error) == 0;
}

static PyObject *exception_of(hpprefix_status status)
{
    switch (status) {
    case HPPREFIX_INVALID_ARGUMENT:
    case HPPREFIX_KEY_ORDER:
    case HPPREFIX_WRONG_KEYS:
    case HPPREFIX_VALUE_CONFLICT:
        return PyExc_ValueError;
    case HPPREFIX_WEIGHT_OVERFLOW:
        return PyExc_OverflowError;
    case HPPREFIX_DAMAGED:
    case HPPREFIX_WRONG_KIND:
    case HPPREFIX_TRUNCATED:
    case HPPREFIX_NEWER:
        return format_error;
    case HPPREFIX_REPLACED:
        return replaced_error;
    case HPPREFIX_BUSY:
        return busy_error;
    case HPPREFIX_CALLBACK_FAILED: /* in a read that another thread made for this one too */
    case HPPREFIX_NOT_FOUND:
    case HPPREFIX_PERMISSION_DENIED:
    case HPPREFIX_IO_ERROR:
        return PyExc_OSError;
    case HPPREFIX_NO_KEYS:
    case HPPREFIX_UNSUPPORTED:
        return unsupported_operation;
    case HPPREFIX_NO_ICU:
        return missing_icu_error;
    case HPPREFIX_OUT_OF_MEMORY:
        return PyExc_MemoryError;
    case HPPREFIX_OUT_OF_RANGE:
        return PyExc_IndexError;
    default:
        return PyExc_RuntimeError;
    }
}

void raise_status(hpprefix_status status)
{
    /* OSError picks its subclass by the number. */
    int number = status == HPPREFIX_NOT_FOUND ? ENOENT : status == HPPREFIX_PERMISSION_DENIED ? EACCES : 0;
    PyObject *error = number != 0 ? PyObject_CallFunction(exception_of(status), "is", number, hpprefix_last_error())
                                  : PyObject_CallFunction(exception_of(status), "s", hpprefix_last_error());
    if (error != NULL) {
        PyErr_SetObject((PyObject *)Py_TYPE(error), error);
        Py_DECREF(error);
    }
}

/* Adds a line to the exception that is set. If that fails, the exception stays as it was. */
void add_note(const char *format, ...)
{
    PyObject *type, *error, *traceback;
    PyErr_Fetch(&type, &error, &traceback);
    PyErr_NormalizeException(&type, &error, &traceback);

    va_list values;
    va_start(values, format);
    Py_XDECREF(PyObject_CallMethod(error, "add_note", "N", PyUnicode_FromFormatV(format, values)));
    va_end(values);

    PyErr_Restore(type, error, traceback);
}
