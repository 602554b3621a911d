/* Dead objects are kept for the next ones, as in Python's own free lists, and like those they are
   guarded by the GIL. A spare is untracked, refers to nothing, and is chained through the word
   after its header. */

typedef struct Spare { PyObject_HEAD struct Spare *next; } Spare;
typedef struct { Spare *first; int count; } Spares;

#ifndef MANAGES_MEMORY
#define new_instance(spares, type, size) (type)->tp_alloc(type, 0)
#define RETIRE_AND_RETURN(spares, self, clear)
#else
enum { MAX_SPARES = 1024, SPARE_ROOM = 8 };

/* Past this depth, objects go Python's way, which keeps a long chain from filling the stack. */
enum { MAX_FREEING_DEPTH = 16 };
static int freeing_depth;

QUICK void keep_spare(Spares *spares, void *object) {
    Spare *spare = object;
    spare->next = spares->first;
    spares->first = spare;
    spares->count++;
}

QUICK PyObject *take_spare(Spares *spares) {
    Spare *spare = spares->first;
    spares->first = spare->next;
    spares->count--;
    Py_SET_REFCNT(spare, 1);
    return (PyObject *)spare;
}

/* Each compiled class has spares of its own. */

SHARED PyObject *new_instance(Spares *spares, PyTypeObject *type, size_t size) {
    if (!spares->first || Py_TYPE(spares->first) != type) return type->tp_alloc(type, 0);
    PyObject *self = take_spare(spares);
    memset(self + 1, 0, size - sizeof *self);
    PyObject_GC_Track(self);
    return self;
}

SHARED void retire_instance(Spares *spares, PyObject *self, Py_ssize_t size) {
    PyTypeObject *type = Py_TYPE(self);
    if (spares->count >= MAX_SPARES || type->tp_dictoffset || type->tp_basicsize != size)
        type->tp_free(self);
    else
        keep_spare(spares, self);
}

#define RETIRE_AND_RETURN(spares, self, clear)                   \
    if (freeing_depth < MAX_FREEING_DEPTH) {                     \
        freeing_depth++;                                         \
        clear((PyObject *)self);                                 \
        freeing_depth--;                                         \
        retire_instance(spares, (PyObject *)self, sizeof *self); \
        return;                                                  \
    }

/* A spare list keeps its room for items. One file's code may free a list that another's made, so
   what is weak here is shared by all the files. */

__attribute__((weak)) Spares spare_lists;

SHARED PyObject *new_list(Py_ssize_t size) {
    if (!spare_lists.first || (size_t)size > SPARE_ROOM) return PyList_New(size);
    PyListObject *self = (PyListObject *)take_spare(&spare_lists);
    Py_SET_SIZE(self, size);
    while (size) self->ob_item[--size] = NULL;
    PyObject_GC_Track(self);
    return (PyObject *)self;
}
#define PyList_New new_list

SHARED void retire_list(PyListObject *self) {
    PyObject_GC_UnTrack(self);
    freeing_depth++;
    for (Py_ssize_t place = Py_SIZE(self); place--;) Py_XDECREF(self->ob_item[place]);
    freeing_depth--;
    keep_spare(&spare_lists, self);
}

#undef _Py_Dealloc
PyAPI_FUNC(void) _Py_Dealloc(PyObject *);

/* Compiled code comes here as it drops the last reference to anything. */
__attribute__((weak)) void tinsmith_dealloc(PyObject *object) {
    PyListObject *list = (PyListObject *)object;
    if (PyList_CheckExact(object) && list->allocated == SPARE_ROOM
        && spare_lists.count < MAX_SPARES && freeing_depth < MAX_FREEING_DEPTH)
        retire_list(list);
    else if (PY_VERSION_HEX < 0x030D0000) /* where _Py_Dealloc does no more than this */
        Py_TYPE(object)->tp_dealloc(object);
    else
        _Py_Dealloc(object);
}
#endif
