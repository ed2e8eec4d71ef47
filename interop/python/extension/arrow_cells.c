/* Iterates over a column of cells: each is a string, a list of strings or a null. */

#include "extension.h"

typedef struct {
    PyObject_HEAD
    Column column;
    ArrowArray chunk;
    size_t used;
} EachCell;

static PyTypeObject *each_cell_type;

static bool is_null(const ArrowArray *chunk, size_t row)
{
    const uint8_t *validity = chunk->null_count != 0 ? chunk->buffers[ARROW_VALIDITY] : NULL;
    size_t bit = (size_t)chunk->offset + row;
    return validity != NULL && (validity[bit / 8] >> bit % 8 & 1) == 0;
}

static PyObject *string_in(const ArrowArray *chunk, Layout layout, size_t row)
{
    hpprefix_bytes string;
    if (is_null(chunk, row))
        Py_RETURN_NONE;
    if (layout == VIEWS)
        return read_view(chunk, row, &string) ? copy_of(string) : NULL;

    hpprefix_batch strings = strings_of_chunk(chunk, layout);
    return string_at(&strings, row, &string) ? copy_of(string) : NULL;
}

static PyObject *list_in(const ArrowArray *chunk, const Column *column, size_t row)
{
    if (is_null(chunk, row))
        Py_RETURN_NONE;

    const ArrowArray *strings = chunk->children[0];
    hpprefix_batch lists = {.offsets = chunk->buffers[ARROW_ITEMS], .offset_size = column->list_offset_size};
    size_t start = offset_at(&lists, (size_t)chunk->offset + row);
    size_t end = offset_at(&lists, (size_t)chunk->offset + row + 1);
    if (start > end || end > (size_t)strings->length) {
        refuse_malformed("a list lies outside its strings");
        return NULL;
    }

    PyObject *list = PyList_New((Py_ssize_t)(end - start));
    for (size_t place = start; list != NULL && place < end; place++) {
        PyObject *string = string_in(strings, column->layout, place);
        if (string == NULL || PyList_SetItem(list, (Py_ssize_t)(place - start), string) < 0)
            Py_CLEAR(list);
    }
    return list;
}

static PyObject *next_cell(PyObject *self)
{
    EachCell *each = (EachCell *)self;
    if (each->used == (size_t)each->chunk.length) {
        each->used = 0;
        if (!next_chunk(&each->column, &each->chunk))
            release_chunk(&each->chunk);
        if (each->chunk.length == 0)
            return NULL;
    }

    size_t row = each->used++;
    if (each->column.layout == ONLY_NULLS)
        Py_RETURN_NONE;
    return each->column.list_offset_size != 0 ? list_in(&each->chunk, &each->column, row)
                                              : string_in(&each->chunk, each->column.layout, row);
}

static void destroy_each_cell(PyObject *self)
{
    EachCell *each = (EachCell *)self;
    release_chunk(&each->chunk);
    close_column(&each->column);
    free_object(self);
}

static PyObject *each_cell(PyObject *Py_UNUSED(module), PyObject *cells)
{
    EachCell *each = (EachCell *)PyType_GenericAlloc(each_cell_type, 0);
    if (each == NULL)
        return NULL;

    bool is_open = open_column(&each->column, cells, WANTS_STRINGS | WANTS_CELLS);
    if (is_open && each->column.layout != NOT_ARROW)
        return (PyObject *)each;
    Py_DECREF((PyObject *)each);

    /* A data frame iterates over the names of its columns. */
    return !is_open ? NULL : is_data_frame(cells) ? refuse_table() : PyObject_GetIter(cells);
}

static PyObject *is_missing(PyObject *Py_UNUSED(module), PyObject *item)
{
    const char *kind = kind_of_null(item);
    PyErr_Clear();
    return PyBool_FromLong(kind != NULL);
}

bool add_arrow_cells(PyObject *module)
{
    static PyMethodDef functions[] = {
        {"each_cell", each_cell, METH_O, NULL}, {"is_missing", is_missing, METH_O, NULL}, {0},
    };
    PyType_Slot slots[] = {
        {Py_tp_dealloc, destroy_each_cell}, {Py_tp_iter, PyObject_SelfIter}, {Py_tp_iternext, next_cell}, {0},
    };
    PyType_Spec spec = {"hpprefix._native._EachCell", sizeof(EachCell), 0,
                        Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE | Py_TPFLAGS_DISALLOW_INSTANTIATION, slots};
    return PyModule_AddFunctions(module, functions) == 0 && (each_cell_type = add_type(module, &spec, NULL));
}
