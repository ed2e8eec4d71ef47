/* Iterates over an Arrow column of numbers, straight from its buffers. Many producers have no iterator of their own. */

#include "extension.h"

typedef struct {
    PyObject_HEAD
    Column column;
    ArrowArray chunk;
    int64_t used;
} EachNumber;

static PyTypeObject *each_number_type;

static PyObject *number_at(const ArrowArray *chunk, char format, int64_t row)
{
/* The buffer need not be aligned. */
#define READ(letter, type, box)                                                                                        \
    case letter: {                                                                                                     \
        type number;                                                                                                   \
        memcpy(&number, items + (size_t)(chunk->offset + row) * sizeof number, sizeof number);                         \
        return box(number);                                                                                            \
    }

    const uint8_t *items = chunk->buffers[ARROW_ITEMS];
    switch (format) {
        READ('c', int8_t, PyLong_FromLong)
        READ('C', uint8_t, PyLong_FromLong)
        READ('s', int16_t, PyLong_FromLong)
        READ('S', uint16_t, PyLong_FromLong)
        READ('i', int32_t, PyLong_FromLong)
        READ('I', uint32_t, PyLong_FromUnsignedLong)
        READ('l', int64_t, PyLong_FromLongLong)
        READ('L', uint64_t, PyLong_FromUnsignedLongLong)
        READ('f', float, PyFloat_FromDouble)
        READ('g', double, PyFloat_FromDouble)
    }
    Py_UNREACHABLE();
#undef READ
}

static PyObject *next_number(PyObject *self)
{
    EachNumber *each = (EachNumber *)self;
    if (each->used == each->chunk.length) {
        each->used = 0;
        if (!next_chunk(&each->column, &each->chunk))
            release_chunk(&each->chunk);
        if (each->chunk.length == 0)
            return NULL;
    }
    return number_at(&each->chunk, each->column.number_format, each->used++);
}

static void destroy_each_number(PyObject *self)
{
    EachNumber *each = (EachNumber *)self;
    release_chunk(&each->chunk);
    close_column(&each->column);
    free_object(self);
}

PyObject *iterate_column(Column *column)
{
    EachNumber *each = (EachNumber *)PyType_GenericAlloc(each_number_type, 0);
    if (each != NULL) {
        each->column = *column;
        *column = (Column){0};
    }
    close_column(column);
    return (PyObject *)each;
}

PyObject *iterate_numbers(PyObject *numbers)
{
    Column column;
    if (!open_column(&column, numbers, WANTS_NUMBERS))
        return NULL;
    if (column.layout != NOT_ARROW)
        return iterate_column(&column);

    /* A data frame iterates over the names of its columns, which may be numbers. */
    return is_data_frame(numbers) ? refuse_table() : PyObject_GetIter(numbers);
}

static PyObject *each_number(PyObject *Py_UNUSED(module), PyObject *numbers)
{
    return iterate_numbers(numbers);
}

bool add_numbers(PyObject *module)
{
    static PyMethodDef functions[] = {{"each_number", each_number, METH_O, NULL}, {0}};
    PyType_Slot slots[] = {{Py_tp_dealloc, destroy_each_number}, {Py_tp_iter, PyObject_SelfIter}, {Py_tp_iternext, next_number}, {0}};
    PyType_Spec spec = {"hpprefix._native._EachNumber", sizeof(EachNumber), 0,
                        Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE | Py_TPFLAGS_DISALLOW_INSTANTIATION, slots};
    return PyModule_AddFunctions(module, functions) == 0 && (each_number_type = add_type(module, &spec, NULL));
}
