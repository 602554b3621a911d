/* How compiled modules are imported. COMPILED_PACKAGES lists outer packages first. */

#define PACKAGE(name, id) {name, sizeof name - 1, CPyInitOnly_##id, CPyExec_##id, \
    &CPyModule_##id##__internal, &CPyModule_##id, &CPyImportState_##id},

static const struct Package {
    const char *name;
    Py_ssize_t length;
    void *init, *exec;
    PyObject **internal;
    void *module, *state;
} packages[] = {COMPILED_PACKAGES {NULL}};

/* Python would search the disk for each package around a module, and load its stub. */
static bool import_packages(PyObject *inner, void *lock, PyObject *file, PyObject *suffix) {
    Py_ssize_t length;
    const char *text = PyUnicode_AsUTF8AndSize(inner, &length);
    for (const struct Package *p = packages; text && p->name; p++) {
        if (*p->internal || p->length >= length || text[p->length] != '.') continue;
        if (memcmp(text, p->name, p->length)) continue;
        PyObject *name = PyUnicode_InternFromString(p->name);
        PyObject *found = name ? CPyImport_ImportNative(
            name, p->init, p->exec, p->internal, p->module, p->state, lock, file, suffix, 1) : NULL;
        Py_XDECREF(name);
        if (!found) return false;
        Py_DECREF(found);
    }
    return text != NULL;
}

/* This is how one compiled module imports another. */
SHARED PyObject *import_native(PyObject *name, void *init, void *exec, void *internal, void *module,
        void *state, void *lock, PyObject *library, PyObject *suffix, int is_package) {
    if (CPyImport_IsInitialized(state)) return CPyDict_GetItem(PyImport_GetModuleDict(), name);
    PyObject *found = CPyDict_GetItem(PyImport_GetModuleDict(), library);
    PyObject *file = found ? PyObject_GetAttrString(found, "__file__") : NULL;
    Py_XDECREF(found);
    if (!file) return NULL;
    found = import_packages(name, lock, file, suffix) ? CPyImport_ImportNative(
        name, init, exec, internal, module, state, lock, file, suffix, is_package) : NULL;
    Py_DECREF(file);
    return found;
}

/* The finder in the package's __init__.py starts modules by this, so that they need no stubs. */
static PyObject *start_module(PyObject *library, PyObject *name) {
    PyObject *capsule = PyObject_GetAttr(library, name);
    if (!capsule) return NULL;
    PyObject *(*start)(void) = PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule));
    Py_DECREF(capsule);
    return start ? Py_XNewRef(start()) : NULL;
}

static PyMethodDef library_methods[] __attribute__((unused)) = {
    {"start_module", start_module, METH_O},
    {NULL},
};
