/* What comes before the C that mypyc writes. See reshaping.py. */
#include <patchlevel.h>
#include <pyconfig.h>

/* Memory is managed in our own ways only under the kinds of Python that they were tried on. */
#if PY_VERSION_HEX < 0x030E0000 && !defined(Py_GIL_DISABLED) && !defined(Py_DEBUG) \
    && !defined(Py_REF_DEBUG) && !defined(Py_TRACE_REFS)
#define MANAGES_MEMORY
#define _Py_Dealloc tinsmith_dealloc /* in the inline functions of the headers; see spares.h */
#endif
#include <CPy.h>

#define QUICK static inline __attribute__((always_inline))
#define SHARED static __attribute__((noinline, unused))
#ifdef __clang__
#define RUNS_ONCE __attribute__((optnone, noinline))
#else
#define RUNS_ONCE __attribute__((optimize("O0")))
#endif

/* Frames of compiled code are left out of tracebacks, which lets error paths merge. */
#define CPy_AddTraceback(...) ((void)0)

#include "integers.h"
#include "lists.h"
#include "spares.h"

#include "__native_internal_tinsmith.h"
#include "imports.h"
