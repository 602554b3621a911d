/* What a stub needs in order to load the library. Reading Python.h would be most of its build. */
#include <stddef.h>
typedef struct _object PyObject;
#define PyMODINIT_FUNC __attribute__((visibility("default"))) PyObject *
#define Py_DECREF Py_DecRef
PyObject *Py_BuildValue(const char *, ...), *PyObject_GetAttrString(PyObject *, const char *);
PyObject *PyImport_ImportModuleLevel(const char *, PyObject *, PyObject *, PyObject *, int);
void *PyCapsule_GetPointer(PyObject *, const char *), Py_DecRef(PyObject *), PyErr_Clear(void);
