/* C99's scanf. msvcrt.dll's has no %zu, %hhd or long double. */
#include "../text/scanf.h"
#include "system.h"

ALSO_NAMED(vscanf, __mingw_vscanf);
ALSO_NAMED(vfscanf, __mingw_vfscanf);
ALSO_NAMED(vsscanf, __mingw_vsscanf);
