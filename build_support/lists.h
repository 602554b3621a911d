/* mypyc calls a function for each use of a list. These do the usual case in line. */

#ifdef MANAGES_MEMORY
/* A short list grows in fewer steps than Python takes, and no list shrinks as it is popped. */
SHARED int grow_and_append(PyObject *list, PyObject *item) {
    PyListObject *self = (PyListObject *)list;
    Py_ssize_t size = Py_SIZE(self), room = size < 4 ? 8 : 2 * size;
    if (size > 32 || self->allocated != size) return PyList_Append(list, item);
    size_t bytes = room * sizeof item;
    PyObject **items = self->ob_item ? PyMem_Realloc(self->ob_item, bytes) : PyMem_Malloc(bytes);
    if (!items) return PyErr_NoMemory(), -1;
    self->ob_item = items, self->allocated = room;
    items[self->ob_base.ob_size++] = Py_NewRef(item);
    return 0;
}

SHARED PyObject *quick_pop(PyObject *list) {
    PyListObject *self = (PyListObject *)list;
    return Py_SIZE(list) ? self->ob_item[--self->ob_base.ob_size] : CPyList_PopLast(list);
}
#define CPyList_PopLast quick_pop
#else
#define grow_and_append(list, item) (PyList_Append)(list, item)
#endif

#ifndef Py_GIL_DISABLED
QUICK PyObject **place_in(PyObject *list, CPyTagged index) {
    Py_ssize_t size = Py_SIZE(list), n = (Py_ssize_t)index >> 1;
    size_t place = __builtin_constant_p(n) && n < 0 ? n + size : n;
    if (unlikely(CPyTagged_CheckLong(index) || place >= (size_t)size)) return NULL;
    PyObject **found = ((PyListObject *)list)->ob_item + place;
    if (!found) __builtin_unreachable();
    return found;
}

QUICK PyObject *quick_get(PyObject *list, CPyTagged index) {
    PyObject **place = place_in(list, index);
    return place ? Py_NewRef(*place) : CPyList_GetItem(list, index);
}

QUICK PyObject *quick_borrow(PyObject *list, CPyTagged index) {
    PyObject **place = place_in(list, index);
    return place ? *place : CPyList_GetItemBorrow(list, index);
}

QUICK bool quick_set(PyObject *list, CPyTagged index, PyObject *item) {
    PyObject **place = place_in(list, index);
    if (!place) return CPyList_SetItem(list, index, item);
    Py_SETREF(*place, item);
    return true;
}

QUICK int quick_append(PyObject *list, PyObject *item) {
    PyListObject *self = (PyListObject *)list;
    if (Py_SIZE(list) >= self->allocated) return grow_and_append(list, item);
    self->ob_item[self->ob_base.ob_size++] = Py_NewRef(item);
    return 0;
}

#define CPyList_GetItem quick_get
#define CPyList_GetItemShort quick_get
#define CPyList_GetItemBorrow quick_borrow
#define CPyList_GetItemShortBorrow quick_borrow
#define CPyList_SetItem quick_set
#define PyList_Append quick_append
#endif
