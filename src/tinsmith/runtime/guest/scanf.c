/* scanf and its kin, under the names that the headers give them and under their own. */
#include "streams.h"

#define HOLD_STREAM(stream) HOLD(stream ? &stream->lock : &(Lock){0})
#include "../text/scanf.h"

ALSO_NAMED(scanf, __isoc99_scanf);
ALSO_NAMED(fscanf, __isoc99_fscanf);
ALSO_NAMED(sscanf, __isoc99_sscanf);
ALSO_NAMED(vscanf, __isoc99_vscanf);
ALSO_NAMED(vfscanf, __isoc99_vfscanf);
ALSO_NAMED(vsscanf, __isoc99_vsscanf);
