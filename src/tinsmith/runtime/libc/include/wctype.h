/* Classifying and mapping wide characters (C17 7.30). */

#ifndef __TINSMITH_LIBC_WCTYPE_H
#define __TINSMITH_LIBC_WCTYPE_H

#include <tinsmith/common.h>
#define __need_wint_t
#include <stddef.h>

typedef unsigned long wctype_t;
typedef const int *wctrans_t;

#define WEOF (0xffffffffU)

int iswalnum(wint_t);
int iswalpha(wint_t);
int iswblank(wint_t);
int iswcntrl(wint_t);
int iswdigit(wint_t);
int iswgraph(wint_t);
int iswlower(wint_t);
int iswprint(wint_t);
int iswpunct(wint_t);
int iswspace(wint_t);
int iswupper(wint_t);
int iswxdigit(wint_t);
int iswctype(wint_t, wctype_t);
wctype_t wctype(const char *);

wint_t towlower(wint_t);
wint_t towupper(wint_t);
wint_t towctrans(wint_t, wctrans_t);
wctrans_t wctrans(const char *);

#endif
