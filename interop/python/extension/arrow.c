/* Takes columns of strings or numbers from any library that speaks Arrow's capsule protocol, chunk by chunk. */

#include "extension.h"

/* A producer's callback may run Python code, which must not meet an exception that is already set. */
#define KEEPING_ERROR(statement)                                                                                       \
    do {                                                                                                               \
        PyObject *type, *error, *traceback;                                                                            \
        PyErr_Fetch(&type, &error, &traceback);                                                                        \
        statement;                                                                                                     \
        PyErr_Restore(type, error, traceback);                                                                         \
    } while (0)

void release_chunk(ArrowArray *chunk)
{
    if (chunk->release != NULL)
        KEEPING_ERROR(chunk->release(chunk));
    *chunk = (ArrowArray){0};
}

void close_column(Column *column)
{
    release_chunk(&column->only_chunk);
    if (column->stream.release != NULL)
        KEEPING_ERROR(column->stream.release(&column->stream));
    *column = (Column){0};
}

/* pandas exports any series, but for most it needs pyarrow and converts every item. */
static bool is_pandas_without_arrow(PyObject *object)
{
    if (!PyObject_HasAttrString(object, "iloc"))
        return false;

    PyObject *dtype = PyObject_GetAttrString(object, "dtype");
    PyObject *storage = dtype != NULL ? PyObject_GetAttrString(dtype, "storage") : NULL;
    PyErr_Clear();
    bool has_arrow = storage != NULL && PyUnicode_Check(storage) && PyUnicode_CompareWithASCIIString(storage, "pyarrow") == 0;
    Py_XDECREF(dtype);
    Py_XDECREF(storage);
    return !has_arrow;
}

bool offers_arrow(PyObject *object)
{
    return !PyList_CheckExact(object) && !PyTuple_CheckExact(object)
        && (PyObject_HasAttrString(object, "__arrow_c_array__") || PyObject_HasAttrString(object, "__arrow_c_stream__"))
        && !is_pandas_without_arrow(object);
}

bool is_data_frame(PyObject *object)
{
    PyObject *type = (PyObject *)Py_TYPE(object);
    return !PyList_CheckExact(object) && !PyTuple_CheckExact(object)
        && PyObject_HasAttrString(type, "iloc") && PyObject_HasAttrString(type, "columns");
}

PyObject *refuse_table(void)
{
    return PyErr_Format(PyExc_TypeError, "Expected one column but got a table; pass one of its columns.");
}

bool refuse_malformed(const char *evidence)
{
    PyErr_Format(PyExc_ValueError, "The Arrow data is malformed (%s); export it again, or pass a list.", evidence);
    return false;
}

static bool stream_succeeded(ArrowArrayStream *stream, int code)
{
    if (code != 0) {
        const char *reason = stream->get_last_error(stream);
        PyErr_Format(PyExc_OSError, "The Arrow stream failed: %s", reason != NULL ? reason : strerror(code));
    }
    return code == 0;
}

static Layout layout_of(const ArrowSchema *schema)
{
    const char *format = schema->format;
    if (strcmp(format, "u") == 0 || strcmp(format, "z") == 0)
        return NARROW_OFFSETS;
    if (strcmp(format, "U") == 0 || strcmp(format, "Z") == 0)
        return WIDE_OFFSETS;
    if (strcmp(format, "vu") == 0 || strcmp(format, "vz") == 0)
        return VIEWS;
    if (strcmp(format, "n") == 0)
        return ONLY_NULLS;

    /* A dictionary array has the format of its codes, which are not its items. */
    return strlen(format) == 1 && strchr("cCsSiIlLfg", *format) != NULL && schema->dictionary == NULL ? NUMBERS : NOT_ARROW;
}

/* Leaves the layout at NOT_ARROW if the object's own items may still serve, as those of a dictionary array may. */
static bool read_layout(PyObject *object, const ArrowSchema *schema, Wanted wanted, Column *column)
{
    column->is_in_struct = strcmp(schema->format, "+s") == 0 && schema->n_children == 1;
    if (column->is_in_struct)
        schema = schema->children[0];
    if (strcmp(schema->format, "+s") == 0)
        return refuse_table();

    column->takes_nulls = wanted & WANTS_CELLS;
    bool is_list = strcmp(schema->format, "+l") == 0 || strcmp(schema->format, "+L") == 0;
    if (column->takes_nulls && is_list && schema->n_children == 1) {
        column->list_offset_size = schema->format[1] == 'L' ? sizeof(int64_t) : sizeof(int32_t);
        schema = schema->children[0];
    }

    Layout layout = layout_of(schema);
    if (layout == ONLY_NULLS || (layout != NOT_ARROW && (wanted & (layout == NUMBERS ? WANTS_NUMBERS : WANTS_STRINGS)))) {
        column->layout = layout;
        column->number_format = *schema->format;
        return true;
    }

    /* A table's items are not those of its column, and exporting may have used up an object that has no length. */
    if (!column->is_in_struct && PyObject_HasAttrString(object, "__len__"))
        return true;
    PyErr_Format(PyExc_TypeError, "The Arrow data has the format '%s'%s; cast it to %s.", schema->format,
                 schema->dictionary != NULL ? " with a dictionary" : "", wanted & WANTS_STRINGS ? "strings or binary" : "64-bit integers");
    return false;
}

static bool take_array(PyObject *object, PyObject *capsules, Wanted wanted, Column *column)
{
    if (!PyTuple_Check(capsules) || PyTuple_Size(capsules) != 2)
        return refuse_malformed("it is not a pair of capsules");

    ArrowSchema *schema = PyCapsule_GetPointer(PyTuple_GetItem(capsules, 0), "arrow_schema");
    ArrowArray *array = schema != NULL ? PyCapsule_GetPointer(PyTuple_GetItem(capsules, 1), "arrow_array") : NULL;
    if (array == NULL)
        return false;
    if (schema->release == NULL || array->release == NULL)
        return refuse_malformed("it was already consumed");

    column->only_chunk = *array;
    array->release = NULL;
    return read_layout(object, schema, wanted, column);
}

static bool take_stream(PyObject *object, PyObject *capsule, Wanted wanted, Column *column)
{
    ArrowArrayStream *stream = PyCapsule_GetPointer(capsule, "arrow_array_stream");
    if (stream == NULL)
        return false;
    if (stream->release == NULL)
        return refuse_malformed("it was already consumed");

    column->stream = *stream;
    stream->release = NULL;
    ArrowSchema schema;
    if (!stream_succeeded(&column->stream, column->stream.get_schema(&column->stream, &schema)))
        return false;

    bool is_read = read_layout(object, &schema, wanted, column);
    KEEPING_ERROR(schema.release(&schema));
    return is_read;
}

bool open_column(Column *column, PyObject *object, Wanted wanted)
{
    *column = (Column){0};
    if (!offers_arrow(object))
        return true;

    bool is_array = PyObject_HasAttrString(object, "__arrow_c_array__");
    PyObject *exported = PyObject_CallMethod(object, is_array ? "__arrow_c_array__" : "__arrow_c_stream__", NULL);
    bool is_open = exported != NULL && (is_array ? take_array : take_stream)(object, exported, wanted, column);
    KEEPING_ERROR(Py_XDECREF(exported));
    if (!is_open || column->layout == NOT_ARROW)
        close_column(column);
    return is_open;
}

static bool check_rows(const Column *column, const ArrowArray *chunk, int last_buffer)
{
    if (chunk->length < 0 || chunk->offset < 0 || chunk->n_buffers <= last_buffer
        || (last_buffer > ARROW_VALIDITY && chunk->buffers[ARROW_ITEMS] == NULL))
        return refuse_malformed("a length is negative, or a buffer is missing");

    /* A struct has only the first buffer, and its rows are never taken as nulls. */
    if (column->takes_nulls && last_buffer > ARROW_VALIDITY)
        return true;

    /* A count of -1 means that the producer has not counted. */
    const uint8_t *validity = chunk->null_count != 0 ? chunk->buffers[ARROW_VALIDITY] : NULL;
    for (int64_t row = 0; validity != NULL && row < chunk->length; row++) {
        int64_t bit = chunk->offset + row;
        if ((validity[bit / 8] >> bit % 8 & 1) == 0)
            return refuse_missing(column->position + (size_t)row, "an Arrow null");
    }
    return true;
}

static void release_parent(ArrowArray *child)
{
    ArrowArray *parent = child->private_data;
    parent->release(parent);
    PyMem_Free(parent);
    child->release = NULL;
}

/* Replaces a struct with its rows of its only child. The struct lives on, since some producers keep the child's memory in it. */
static bool enter_struct(const Column *column, ArrowArray *chunk)
{
    if (!check_rows(column, chunk, ARROW_VALIDITY))
        return false;
    const ArrowArray *child = chunk->n_children == 1 ? chunk->children[0] : NULL;
    if (child == NULL || child->offset < 0 || child->length < chunk->length || child->length - chunk->length < chunk->offset)
        return refuse_malformed("a struct's child is missing or too short");

    ArrowArray *parent = PyMem_Malloc(sizeof *parent);
    if (parent == NULL)
        return PyErr_NoMemory();
    *parent = *chunk;
    *chunk = *child;
    chunk->offset += parent->offset;
    chunk->length = parent->length;
    chunk->release = release_parent;
    chunk->private_data = parent;
    return true;
}

static bool check_lists(const Column *column, const ArrowArray *chunk)
{
    if (chunk->n_children != 1)
        return refuse_malformed("the strings of a list are missing");
    return check_rows(column, chunk, ARROW_ITEMS)
        && (chunk->children[0]->length == 0 || check_rows(column, chunk->children[0], ARROW_DATA));
}

static bool prepare_chunk(const Column *column, ArrowArray *chunk)
{
    if (column->layout == ONLY_NULLS)
        return column->takes_nulls || refuse_missing(column->position, "an Arrow null");
    if (column->is_in_struct && !enter_struct(column, chunk))
        return false;
    if (column->list_offset_size != 0)
        return check_lists(column, chunk);
    return check_rows(column, chunk, column->layout == NUMBERS ? ARROW_ITEMS : ARROW_DATA);
}

static bool fetch_chunk(Column *column, ArrowArray *chunk)
{
    *chunk = column->only_chunk;
    column->only_chunk = (ArrowArray){0};
    if (column->stream.release == NULL)
        return true;

    /* The producer may wait for threads that need the GIL. */
    PyThreadState *thread = PyEval_SaveThread();
    int code = column->stream.get_next(&column->stream, chunk);
    PyEval_RestoreThread(thread);
    if (code != 0 || chunk->release == NULL)
        *chunk = (ArrowArray){0};
    if (code == 0 && chunk->release == NULL) {
        column->stream.release(&column->stream);
        column->stream.release = NULL;
    }
    return stream_succeeded(&column->stream, code);
}

bool next_chunk(Column *column, ArrowArray *chunk)
{
    do {
        release_chunk(chunk);
        if (PyErr_CheckSignals() < 0 || !fetch_chunk(column, chunk))
            return false;
    } while (chunk->release != NULL && chunk->length == 0);

    if (chunk->release != NULL && !prepare_chunk(column, chunk))
        return false;
    column->position += (size_t)chunk->length;
    return true;
}

hpprefix_batch strings_of_chunk(const ArrowArray *chunk, Layout layout)
{
    size_t offset_size = layout == WIDE_OFFSETS ? sizeof(int64_t) : sizeof(int32_t);
    const uint8_t *offsets = (const uint8_t *)chunk->buffers[ARROW_ITEMS] + (size_t)chunk->offset * offset_size;
    hpprefix_batch strings = {chunk->buffers[ARROW_DATA], 0, offsets, offset_size, (size_t)chunk->length};

    /* Arrow does not give the size of the data, which therefore ends with the last string. */
    strings.length = strings.data != NULL ? offset_at(&strings, strings.count) : 0;
    return strings;
}

bool read_view(const ArrowArray *chunk, size_t row, hpprefix_bytes *string)
{
    ArrowView view;
    const uint8_t *place = (const uint8_t *)chunk->buffers[ARROW_ITEMS] + ((size_t)chunk->offset + row) * sizeof view;
    memcpy(&view, place, sizeof view);
    *string = (hpprefix_bytes){place + offsetof(ArrowView, start), (size_t)view.length};
    if (view.length >= 0 && view.length <= ARROW_LONGEST_INLINE)
        return true;

    int64_t size = 0, last = chunk->n_buffers - 1;
    if (view.buffer >= 0 && view.buffer < last - ARROW_DATA)
        memcpy(&size, (const uint8_t *)chunk->buffers[last] + (size_t)view.buffer * sizeof size, sizeof size);
    if (view.length < 0 || view.offset < 0 || (int64_t)view.offset + view.length > size)
        return refuse_malformed("a view points outside its buffers");

    string->data = (const uint8_t *)chunk->buffers[ARROW_DATA + view.buffer] + view.offset;
    return true;
}
