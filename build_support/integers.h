/* Quicker ways between mypyc's integers, which are doubled unless they are long, and Python's. */

#ifdef MANAGES_MEMORY
/* Each small integer that goes into a list or a dictionary is made once. */
enum { LEAST_BOXED = -8, BOX_COUNT = 1024 };
static PyObject *boxes[BOX_COUNT];

SHARED PyObject *new_box(CPyTagged number, size_t place) {
    PyObject *box = CPyTagged_StealAsObject(number);
    if (CPyTagged_CheckShort(number) && place < BOX_COUNT) boxes[place] = Py_NewRef(box);
    return box;
}

SHARED PyObject *quick_box(CPyTagged number) {
    size_t place = (number - 2 * LEAST_BOXED) >> 1;
    if (unlikely(CPyTagged_CheckLong(number) || place >= BOX_COUNT || !boxes[place]))
        return new_box(number, place);
    return Py_NewRef(boxes[place]);
}
#define CPyTagged_StealAsObject quick_box
#endif

/* mypyc's own goes through Python's integers for a factor that is negative or past 30 bits. */
QUICK CPyTagged quick_multiply(CPyTagged left, CPyTagged right) {
    Py_ssize_t product;
    if (unlikely(CPyTagged_CheckLong(left | right)
            || __builtin_mul_overflow((Py_ssize_t)left, (Py_ssize_t)right >> 1, &product)))
        return CPyTagged_Multiply_(left, right);
    return product;
}
#define CPyTagged_Multiply quick_multiply
