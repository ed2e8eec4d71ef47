/* Reads the caller's strings and arrays in place, and refuses those that would be misread. */

#include "extension.h"

#include <math.h>

static bool refuse_type(PyObject *object, const char *expected)
{
    PyObject *name = PyType_GetName(Py_TYPE(object));
    if (name != NULL) {
        PyErr_Format(PyExc_TypeError, "Expected %s, not %U.", expected, name);
        Py_DECREF(name);
    }
    return false;
}

static const char *format_of(const Py_buffer *buffer)
{
    return buffer->format != NULL ? buffer->format : "B";
}

static bool read_contiguous(PyObject *object, const char *name, Py_buffer *buffer)
{
    if (PyObject_GetBuffer(object, buffer, PyBUF_FULL_RO) < 0)
        return false;
    if (PyBuffer_IsContiguous(buffer, 'C'))
        return true;

    PyBuffer_Release(buffer);
    PyErr_Format(PyExc_ValueError, "The %s buffer is not contiguous; pass a contiguous copy.", name);
    return false;
}

/* The name of the object's type if it is in a list that ends with NULL, and else NULL. So no library need be imported. */
static const char *type_among(PyObject *object, const char *const *names)
{
    PyObject *name = PyType_GetName(Py_TYPE(object));
    if (name == NULL)
        return NULL;

    while (*names != NULL && PyUnicode_CompareWithASCIIString(name, *names) != 0)
        names++;
    Py_DECREF(name);
    return *names;
}

/* NumPy's dates and durations, NaT among them, pass for arrays of eight bytes. */
static bool is_numpy_time(PyObject *object, const Py_buffer *buffer)
{
    static const char *const time_types[] = {"datetime64", "timedelta64", NULL};
    return buffer->len == sizeof(int64_t) && !PyMemoryView_Check(object) && !PyByteArray_Check(object) && type_among(object, time_types);
}

static bool read_bytes_as(PyObject *object, const char *expected, Py_buffer *buffer)
{
    if (!PyObject_CheckBuffer(object))
        return refuse_type(object, expected);
    if (!read_contiguous(object, "bytes", buffer))
        return false;

    /* NumPy's scalars (a NaN for a missing value) and its arrays of strings or objects export their raw memory too. */
    if (buffer->ndim > 0 && strpbrk(format_of(buffer), "swO") == NULL && !is_numpy_time(object, buffer))
        return true;

    PyBuffer_Release(buffer);
    return refuse_type(object, expected);
}

bool read_bytes(PyObject *object, Py_buffer *buffer)
{
    return read_bytes_as(object, "a bytes-like object", buffer);
}

bool read_string(PyObject *object, String *string)
{
    char *data;
    Py_ssize_t length = 0;
    string->buffer.obj = NULL;

    /* The tests that need no call come first. */
    if (PyUnicode_CheckExact(object) || (!PyBytes_CheckExact(object) && PyUnicode_Check(object))) {
        if ((data = (char *)PyUnicode_AsUTF8AndSize(object, &length)) == NULL)
            return false;
    } else if (PyBytes_CheckExact(object) || PyBytes_Check(object)) {
        PyBytes_AsStringAndSize(object, &data, &length);
    } else if (read_bytes_as(object, "one str or bytes-like object", &string->buffer)) {
        data = string->buffer.buf;
        length = string->buffer.len;
    } else {
        return false;
    }

    string->data = (const uint8_t *)data;
    string->length = (size_t)length;
    return true;
}

bool string_at(const hpprefix_batch *strings, size_t number, hpprefix_bytes *string)
{
    size_t start = offset_at(strings, number), end = offset_at(strings, number + 1);
    if (start > end || end > strings->length) {
        PyErr_SetString(PyExc_ValueError, "The offsets must not decrease, and must stay within the data.");
        return false;
    }
    *string = (hpprefix_bytes){end > start ? strings->data + start : NULL, end - start};
    return true;
}

bool refuse_missing(size_t position, const char *kind)
{
    PyErr_Format(PyExc_TypeError, "The item at position %zu is missing (%s); drop or fill the missing items first.", position, kind);
    return false;
}

const char *kind_of_null(PyObject *item)
{
    static const char *const null_types[] = {"NoneType", "NAType", "NaTType", "MaskedConstant", NULL};
    const char *kind = type_among(item, null_types);
    if (kind != NULL || PyErr_Occurred())
        return kind;

    PyObject *is_valid = PyObject_GetAttrString(item, "is_valid");
    PyErr_Clear();
    kind = is_valid == Py_False ? "an Arrow null" : NULL;
    Py_XDECREF(is_valid);
    return kind == NULL && !PySequence_Check(item) && isnan(PyFloat_AsDouble(item)) ? "NaN" : kind;
}

void blame_item(PyObject *item, size_t position)
{
    PyObject *type, *error, *traceback;
    PyErr_Fetch(&type, &error, &traceback);
    const char *kind = kind_of_null(item);
    PyErr_Restore(type, error, traceback);
    if (kind != NULL) {
        PyErr_Clear();
        refuse_missing(position, kind);
    }
    add_note("The item at position %zu is the cause.", position);
}

int read_optional_text(PyObject *object, void *text)
{
    *(const char **)text = NULL;
    return object == Py_None || PyArg_Parse(object, "y", text);
}

static bool holds_integers(const Py_buffer *buffer)
{
    /* The library runs on little-endian processors only. */
    const char *code = format_of(buffer) + strspn(format_of(buffer), "@=<");
    return strlen(code) == 1 && strchr("iIlLqQnN", *code) != NULL;
}

bool read_integers(PyObject *object, const char *name, bool may_be_narrow, Py_buffer *buffer)
{
    if (!PyObject_CheckBuffer(object))
        return refuse_type(object, "an array of integers, from array or NumPy");
    if (!read_contiguous(object, name, buffer))
        return false;

    if (!holds_integers(buffer) || !(buffer->itemsize == 8 || (may_be_narrow && buffer->itemsize == 4)))
        PyErr_Format(PyExc_TypeError, "The %s buffer has the format '%s'; pass integers of %s bits in native order.",
                     name, format_of(buffer), may_be_narrow ? "32 or 64" : "64");
    else if (buffer->len > 0 && (uintptr_t)buffer->buf % (size_t)buffer->itemsize != 0)
        PyErr_Format(PyExc_ValueError, "The %s buffer is not aligned to its integers; pass an aligned copy.", name);
    else
        return true;

    PyBuffer_Release(buffer);
    return false;
}
