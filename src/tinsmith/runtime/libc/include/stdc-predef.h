/* What the C library promises (C17 6.10.8). It is read before every source. */

#ifndef __TINSMITH_LIBC_STDC_PREDEF_H
#define __TINSMITH_LIBC_STDC_PREDEF_H

#define __STDC_IEC_559__ 1
#define __STDC_IEC_559_COMPLEX__ 1
#define __STDC_ISO_10646__ 201706L

#endif
