/* Lifetimes. Whatever reads the library's memory has a reference to its Resource, so no close can pull it away. */

#include "extension.h"

/* Exports bytes inside a resource to a memoryview. */
typedef struct {
    PyObject_HEAD
    Resource *resource;
    hpprefix_bytes bytes;
} Borrowed;

PyTypeObject *handle_type;
static PyTypeObject *resource_type, *borrowed_type;

/* Takes over the pointer, also when it fails. */
PyObject *new_handle(PyObject *type, void *pointer, void (*close)(void *), PyObject *parent)
{
    Resource *resource = (Resource *)PyType_GenericAlloc(resource_type, 0);
    if (resource == NULL) {
        close(pointer);
        return NULL;
    }
    resource->pointer = pointer;
    resource->close = close;
    resource->parent = Py_XNewRef(parent);

    Handle *handle = (Handle *)PyType_GenericAlloc((PyTypeObject *)type, 0);
    if (handle == NULL)
        let_go(resource);
    else
        handle->resource = resource;
    return (PyObject *)handle;
}

PyObject *new_view(Resource *resource, hpprefix_bytes bytes)
{
    Borrowed *borrowed = (Borrowed *)PyType_GenericAlloc(borrowed_type, 0);
    if (borrowed == NULL)
        return NULL;
    borrowed->resource = (Resource *)Py_NewRef((PyObject *)resource);
    borrowed->bytes = bytes;

    PyObject *view = PyMemoryView_FromObject((PyObject *)borrowed);
    Py_DECREF((PyObject *)borrowed);
    return view;
}

void close_index(void *index)
{
    hpprefix_close(index);
}

void close_suggester(void *suggester)
{
    hpprefix_suggester_close(suggester);
}

static void destroy_resource(PyObject *self)
{
    Resource *resource = (Resource *)self;
    resource->close(resource->pointer);
    Py_XDECREF(resource->parent);
    Py_XDECREF(resource->wide_nodes.lists);
    free_object(self);
}

static int export_borrowed(PyObject *self, Py_buffer *buffer, int flags)
{
    hpprefix_bytes bytes = ((Borrowed *)self)->bytes;
    void *data = bytes.data != NULL ? (void *)bytes.data : "";
    return PyBuffer_FillInfo(buffer, self, data, (Py_ssize_t)bytes.length, true, flags);
}

static void destroy_borrowed(PyObject *self)
{
    let_go(((Borrowed *)self)->resource);
    free_object(self);
}

static void destroy_handle(PyObject *self)
{
    Py_CLEAR(((Handle *)self)->resource);
    free_object(self);
}

static PyObject *close_handle(PyObject *self, PyObject *Py_UNUSED(arguments))
{
    Py_CLEAR(((Handle *)self)->resource);
    Py_RETURN_NONE;
}

static PyObject *enter_handle(PyObject *self, PyObject *Py_UNUSED(nothing))
{
    Resource *resource = hold(self);
    if (resource == NULL)
        return NULL;
    let_go(resource);
    return Py_NewRef(self);
}

static PyObject *is_closed(PyObject *self, void *Py_UNUSED(closure))
{
    return PyBool_FromLong(((Handle *)self)->resource == NULL);
}

HELD_METHOD(held, traffic, Py_UNUSED(nothing))
{
    hpprefix_traffic total;
    return succeeded(hpprefix_get_traffic(held->pointer, &total))
        ? Py_BuildValue("KK", (unsigned long long)total.requests, (unsigned long long)total.bytes) : NULL;
}

static PyMethodDef handle_methods[] = {
    {"close", close_handle, METH_NOARGS,
     "close($self, /)\n--\n\nRefuse further calls, and free the memory once no running call or view needs it."},
    {"_traffic", traffic, METH_NOARGS, NULL},
    {"__enter__", enter_handle, METH_NOARGS, NULL},
    {"__exit__", close_handle, METH_VARARGS, NULL},
    {0},
};

static PyGetSetDef handle_properties[] = {{"closed", is_closed, NULL, "Whether close() was called.", NULL}, {0}};

bool add_handles(PyObject *module)
{
    const unsigned sealed = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_DISALLOW_INSTANTIATION;
    PyType_Slot resource_slots[] = {{Py_tp_dealloc, destroy_resource}, {0}};
    PyType_Slot borrowed_slots[] = {{Py_tp_dealloc, destroy_borrowed}, {Py_bf_getbuffer, export_borrowed}, {0}};
    PyType_Slot handle_slots[] = {
        {Py_tp_dealloc, destroy_handle}, {Py_tp_methods, handle_methods}, {Py_tp_getset, handle_properties}, {0}};
    PyType_Spec resource = {"hpprefix._native.Resource", sizeof(Resource), 0, sealed, resource_slots};
    PyType_Spec borrowed = {"hpprefix._native.Borrowed", sizeof(Borrowed), 0, sealed, borrowed_slots};
    PyType_Spec handle = {"hpprefix._native.Handle", sizeof(Handle), 0, BASE_TYPE_FLAGS, handle_slots};

    return (resource_type = add_type(NULL, &resource, NULL)) && (borrowed_type = add_type(NULL, &borrowed, NULL))
        && (handle_type = add_type(module, &handle, NULL));
}
