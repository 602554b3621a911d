/* C99's wscanf. */
#include "../text/wscanf.h"
