/* Gives the package's Python code the strings and numbers of any source that a build takes, one by one. */

#include "extension.h"

enum { STRINGS_PER_PIECE = 1024 };

typedef struct {
    PyObject_HEAD
    Feed feed;
    hpprefix_batch piece;
    size_t used;
} EachString;

static PyObject *new_each_string(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords))
{
    PyObject *strings;
    int takes_integers = false;
    if (!PyArg_ParseTuple(arguments, "O|p", &strings, &takes_integers))
        return NULL;

    EachString *each = (EachString *)PyType_GenericAlloc(type, 0);
    if (each != NULL && !open_feed(&each->feed, strings, takes_integers))
        Py_CLEAR(each);
    return (PyObject *)each;
}

static PyObject *next_string(PyObject *self)
{
    EachString *each = (EachString *)self;
    if (each->used == each->piece.count) {
        each->used = each->piece.count = 0;
        if (!next_piece(&each->feed, STRINGS_PER_PIECE, 1, &each->piece) || each->piece.count == 0)
            return NULL;
    }

    hpprefix_bytes string;
    return string_at(&each->piece, each->used++, &string) ? copy_of(string) : NULL;
}

static void destroy_each_string(PyObject *self)
{
    close_feed(&((EachString *)self)->feed);
    free_object(self);
}

static PyObject *is_arrow(PyObject *Py_UNUSED(module), PyObject *object)
{
    return PyBool_FromLong(offers_arrow(object));
}

static PyObject *is_frame(PyObject *Py_UNUSED(module), PyObject *object)
{
    return PyBool_FromLong(is_data_frame(object));
}

bool add_strings(PyObject *module)
{
    static PyMethodDef functions[] = {{"offers_arrow", is_arrow, METH_O, NULL}, {"is_data_frame", is_frame, METH_O, NULL}, {0}};
    PyType_Slot slots[] = {
        {Py_tp_doc, "EachString(strings, takes_integers=False, /)\n--\n\nEach string as bytes. It serves one thread."},
        {Py_tp_new, new_each_string},
        {Py_tp_dealloc, destroy_each_string},
        {Py_tp_iter, PyObject_SelfIter},
        {Py_tp_iternext, next_string},
        {0},
    };
    PyType_Spec spec = {"hpprefix._native.EachString", sizeof(EachString), 0, Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE, slots};
    return PyModule_AddFunctions(module, functions) == 0 && add_type(module, &spec, NULL) && add_numbers(module)
        && add_arrow_cells(module);
}
