/* The module hpprefix._native. Its types are the bases of the package's public classes. */

#include "extension.h"

#include "choices.h"

static PyObject *kernel(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing))
{
    return start_library() ? PyUnicode_FromString(hpprefix_kernel()) : NULL;
}

static PyObject *fold(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyObject *object;
    uint32_t flags;
    String text;
    if (!start_library() || !PyArg_ParseTuple(arguments, "OI", &object, &flags) || !read_string(object, &text))
        return NULL;

    hpprefix_bytes folded;
    PyObject *copy = succeeded(hpprefix_fold(text.data, text.length, flags, &folded)) ? copy_of(folded) : NULL;
    release_string(&text);
    return copy;
}

static PyMethodDef functions[] = {
    {"fold", fold, METH_VARARGS, NULL},
    {"kernel", kernel, METH_NOARGS,
     "kernel($module, /)\n--\n\nThe vector code that this process runs: avx512, avx2, vector128 or scalar."},
    {0},
};

static bool add_new_object(PyObject *module, const char *name, PyObject *value)
{
    bool added = PyModule_AddObjectRef(module, name, value) == 0;
    Py_XDECREF(value);
    return added;
}

/* The version is the header's, since asking the library would start it. */
static bool add_constants(PyObject *module)
{
    return add_new_object(module, "VERSION",
                          PyUnicode_FromFormat("%d.%d.%d", HPPREFIX_VERSION_MAJOR, HPPREFIX_VERSION_MINOR, HPPREFIX_VERSION_PATCH))
        && add_new_object(module, "ENGINES", Py_BuildValue(ENGINE_CHOICES))
        && add_new_object(module, "KEY_STORAGES", Py_BuildValue(KEYS_CHOICES))
        && add_new_object(module, "CONFLICT_RULES",
                          Py_BuildValue("{sisisi}", "error", HPPREFIX_VALUES_UNIQUE, "first", HPPREFIX_VALUES_FIRST, "last",
                                        HPPREFIX_VALUES_LAST))
        && add_new_object(module, "PATTERNS", Py_BuildValue(PATTERN_CHOICES))
        && PyModule_AddIntConstant(module, "DEFAULT_BUDGET", HPPREFIX_DEFAULT_BUDGET) == 0
        && PyModule_AddIntConstant(module, "REQUIRE_SORTED", HPPREFIX_BUILD_REQUIRE_SORTED) == 0
        && PyModule_AddIntConstant(module, "LATER_WORDS", HPPREFIX_LATER_WORDS) == 0
        && PyModule_AddIntConstant(module, "SUM_DUPLICATES", HPPREFIX_SUM_DUPLICATES) == 0
        && PyModule_AddIntConstant(module, "EXACT_FIRST", HPPREFIX_EXACT_FIRST) == 0
        && PyModule_AddIntConstant(module, "ANY_ORDER", HPPREFIX_ANY_ORDER) == 0
        && PyModule_AddIntConstant(module, "INTERSECT", HPPREFIX_INTERSECT) == 0
        && PyModule_AddIntConstant(module, "EXPLICIT_LAYOUT", HPPREFIX_EXPLICIT_LAYOUT) == 0
        && PyModule_AddIntConstant(module, "SAME_ENGINE", HPPREFIX_ENGINE_SAME) == 0
        && PyModule_AddIntConstant(module, "COMPACT", HPPREFIX_BUILD_COMPACT) == 0
        && PyModule_AddIntConstant(module, "BOTH_ENDS", HPPREFIX_BUILD_BOTH_ENDS) == 0
        && PyModule_AddIntConstant(module, "IGNORE_CASE", HPPREFIX_IGNORE_CASE) == 0
        && PyModule_AddIntConstant(module, "NORMALIZE_NFC", HPPREFIX_NORMALIZE_NFC) == 0;
}

static bool add_types(PyObject *module)
{
    PyTypeObject *layer;
    return add_handles(module) && add_batches(module) && add_halves(module) && add_table(module) && add_token_index(module)
        && add_strings(module) && add_suggester(module) && add_editor(module) && (layer = add_queries(module))
        && (layer = add_batch_queries(module, layer)) && (layer = add_applications(module, layer)) && add_index(module, layer);
}

PyMODINIT_FUNC PyInit__native(void)
{
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "hpprefix._native", .m_size = -1,
                                     .m_methods = functions};
    PyObject *module = PyModule_Create(&definition);
    if (module != NULL
        && !(PyModule_AddFunctions(module, fork_hooks) == 0 && find_main_thread() && add_constants(module)
             && add_errors(module) && add_types(module)))
        Py_CLEAR(module);
    return module;
}
