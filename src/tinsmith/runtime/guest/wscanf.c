/* wscanf and its kin, under the names that the headers give them and under their own. */
#include "streams.h"

#define HOLD_STREAM(stream) HOLD(stream ? &stream->lock : &(Lock){0})
#include "../text/wscanf.h"

ALSO_NAMED(wscanf, __isoc99_wscanf);
ALSO_NAMED(fwscanf, __isoc99_fwscanf);
ALSO_NAMED(swscanf, __isoc99_swscanf);
ALSO_NAMED(vwscanf, __isoc99_vwscanf);
ALSO_NAMED(vfwscanf, __isoc99_vfwscanf);
ALSO_NAMED(vswscanf, __isoc99_vswscanf);
