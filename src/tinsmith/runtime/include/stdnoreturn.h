/* Functions that do not return (C17 7.23). */

#ifndef __TINSMITH_STDNORETURN_H
#define __TINSMITH_STDNORETURN_H

#define noreturn _Noreturn

#endif
