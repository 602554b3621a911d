"""The functions that our library for guests leaves to the host's glibc.

None of them waits, calls back, or gives the guest memory to free.

A row starts with the letters of a result and, after the colon, of the parameters:

    v  nothing     i  int      l  long, or a handle      p  an address, or null
    f  float       d  double   q  long double            P  the address of an address, or null

`F`, `D` and `Q` are complex. A row with `x` or `X` stands for all three precisions. A result `s` is
a string, which is copied if it lies outside the guest. `...` starts the variable arguments, and
`a=b` is the host's `b` under the name `a`.
"""

from __future__ import annotations

from typing import Final, NamedTuple

_ROWS: Final = """
x:x     acos asin atan cos sin tan acosh asinh atanh cosh sinh tanh exp exp2 exp10 expm1 log log10
        log1p log2 logb cbrt fabs sqrt erf erfc tgamma ceil floor nearbyint rint round roundeven
        trunc nextup nextdown j0 j1 y0 y1
x:xx    atan2 hypot pow fmod remainder copysign nextafter fdim fmax fmin
x:xxx   fma
x:xi    ldexp scalbn
x:xl    scalbln
x:xp    frexp modf
x:xxp   remquo
x:ix    jn yn
x:p     nan
v:xpp   sincos
l:x     lrint lround llrint llround
i:x     ilogb
d:dp    lgamma_r
f:fp    lgammaf_r
q:qp    lgammal_r=lgammaf128_r
X:X     cacos casin catan ccos csin ctan cacosh casinh catanh ccosh csinh ctanh cexp clog csqrt conj
        cproj
X:XX    cpow
x:X     cabs carg cimag creal
i:i     fesetround feclearexcept fetestexcept

p:ppl   memcpy memmove mempcpy strncpy stpncpy strncat wmemcpy wmemmove wmempcpy wcsncpy wcsncat
p:pil   memset memchr memrchr wmemset wmemchr
p:pp    strcpy stpcpy strcat strpbrk strstr strcasestr strtok wcscpy wcpcpy wcscat wcspbrk wcsstr
p:pi    strchr strrchr strchrnul rawmemchr index rindex wcschr wcsrchr
p:ppP   strtok_r wcstok
p:Pp    strsep
p:ppil  memccpy
p:plpl  memmem
i:pp    strcmp strcasecmp strcoll strverscmp wcscmp wcscasecmp wcscoll
i:ppl   memcmp bcmp strncmp strncasecmp wmemcmp wcsncmp wcsncasecmp mbtowc
l:p     strlen wcslen atol atoll wctype wctrans
l:pl    strnlen wcsnlen
l:pp    strspn strcspn wcsspn wcscspn
l:ppl   strxfrm wcsxfrm mbstowcs wcstombs
v:pl    bzero explicit_bzero
v:ppl   bcopy swab
s:p     basename __xpg_basename dirname
i:ppi   fnmatch setenv

i:i     isalnum isalpha isblank iscntrl isdigit isgraph islower isprint ispunct isspace isupper
        isxdigit isascii toascii tolower toupper iswalnum iswalpha iswblank iswcntrl iswdigit
        iswgraph iswlower iswprint iswpunct iswspace iswupper iswxdigit towlower towupper btowc
        wctob wcwidth abs ffs htonl ntohl
i:il    iswctype towctrans
i:pl    mblen wcswidth
i:pi    wctomb
i:p     mbsinit atoi rand_r unsetenv
l:plp   mbrlen
l:pplp  mbrtowc mbrtoc16 mbrtoc32
l:pip   wcrtomb c16rtomb c32rtomb
l:pPlp  mbsrtowcs wcsrtombs
l:      __ctype_get_mb_cur_max random lrand48 mrand48
s:ip    setlocale
s:i     strerror strsignal nl_langinfo
p:      localeconv
i:ipl   __xpg_strerror_r

l:l     labs llabs imaxabs
i:l     ffsl ffsll
l:pPi   strtol strtoll strtoul strtoull strtoimax strtoumax wcstol wcstoll wcstoul wcstoull
        wcstoimax wcstoumax
f:pP    strtof wcstof
d:pP    strtod wcstod
q:pP    strtold=strtof128 wcstold=wcstof128
d:p     atof erand48
i:plpf  strfromf
i:plpd  strfromd
i:plpq  strfroml=strfromf128
i:      rand
d:      drand48
v:i     srand srandom
v:l     srand48
l:p     nrand48 jrand48
i:plp...iil  __format_integer=snprintf __wide_format_integer=swprintf
i:plp...iid  __format_double=snprintf __wide_format_double=swprintf
i:plp...iip  __format_string=snprintf __wide_format_string=swprintf

d:ll    difftime
v:      tzset
p:pp    gmtime_r localtime_r asctime_r ctime_r
l:p     mktime timegm
l:plpp  strftime wcsftime
p:ppp   strptime

i:ppi   regcomp
i:pplpi regexec
l:ippl  regerror
v:p     regfree
l:i     sysconf
p:i     getpwuid
p:p     getpwnam
i:p     inet_addr
i:ipp   inet_pton
p:ippi  inet_ntop
"""
# A letter, its suffix for the guest, and the host's, whose own long double is narrower.
_PRECISIONS: Final = (("f", "f", "f"), ("d", "", ""), ("q", "l", "f128"))


class HostFunction(NamedTuple):
    host_name: str
    result: str
    params: str  # the variable ones too
    fixed_count: int


def host_functions() -> dict[str, HostFunction]:
    functions: dict[str, HostFunction] = {}

    def add(name: str, host_name: str, letters: str) -> None:
        result, _, params = letters.partition(":")
        fixed, _, variable = params.partition("...")
        functions[name] = HostFunction(host_name, result, fixed + variable, len(fixed))

    letters = ""
    for word in _ROWS.split():
        if ":" in word:
            letters = word
        elif "x" in letters.lower():
            for letter, suffix, host_suffix in _PRECISIONS:
                exact = letters.replace("x", letter).replace("X", letter.upper())
                add(word + suffix, word + host_suffix, exact)
        else:
            add(word.partition("=")[0], word.rpartition("=")[2], letters)
    return functions
