/* Complex multiplication and division of a + bi by c + di, with the treatment of infinities that
   C17 Annex G.5.1 asks for: a number is infinite if either part is, even if the other is NaN.

   The including file defines REAL, MULTIPLY and DIVIDE. It also defines either WIDER, a type in
   which no product of two REALs overflows, or else GREATEST, LEAST and EPSILON. */

typedef union {
    struct {
        REAL x, y;
    };
    REAL _Complex whole;
} Complex;

#define INFINITE ((REAL)__builtin_inf())

static Complex make(REAL x, REAL y) {
    Complex z;
    z.x = x;
    z.y = y;
    return z;
}

static int is_infinite(REAL x) {
    return x == INFINITE || x == -INFINITE;
}

static int is_finite(REAL x) {
    return x == x && !is_infinite(x);
}

static int is_lost(Complex z) {
    return z.x != z.x && z.y != z.y;
}

static REAL nan_to_zero(REAL x) {
    return x == x ? x : 0;
}

/* Returns what a part of an infinite number adds to its direction: 1, -1 or a zero. */
static REAL direction(REAL x) {
    if (is_infinite(x))
        return x < 0 ? -1 : 1;
    return nan_to_zero(x) * 0;
}

REAL _Complex MULTIPLY(REAL a, REAL b, REAL c, REAL d) {
    REAL ac = a * c, bd = b * d, ad = a * d, bc = b * c;
    Complex z = make(ac - bd, ad + bc);
    if (!is_lost(z))
        return z.whole;

    int left = is_infinite(a) || is_infinite(b), right = is_infinite(c) || is_infinite(d);
    int overflowed = is_infinite(ac) || is_infinite(bd) || is_infinite(ad) || is_infinite(bc);
    if (left || right || overflowed) {
        a = left ? direction(a) : nan_to_zero(a);
        b = left ? direction(b) : nan_to_zero(b);
        c = right ? direction(c) : nan_to_zero(c);
        d = right ? direction(d) : nan_to_zero(d);
        z = make(INFINITE * (a * c - b * d), INFINITE * (a * d + b * c));
    }
    return z.whole;
}

#ifdef WIDER

static Complex quotient(WIDER a, WIDER b, WIDER c, WIDER d) {
    WIDER norm = c * c + d * d;
    return make((a * c + b * d) / norm, (b * c - a * d) / norm);
}

#else

static REAL absolute(REAL x) {
    return x < 0 ? -x : x;
}

/* Returns the power of two that keeps the sums below from overflowing or losing digits. */
static REAL safe_scale(REAL a, REAL b, REAL c, REAL d) {
    REAL divisor = c < d ? d : c;
    if (divisor >= GREATEST / 2)
        return 0.5;
    REAL room = GREATEST / 2 * EPSILON;
    int has_tiny_part = a < LEAST || b < LEAST;
    if (divisor < EPSILON || (has_tiny_part && a < room && b < room && divisor < room))
        return 1 / EPSILON;
    return 1;
}

/* Smith's method, which divides through by the divisor's larger part, with the scaling and the
   reordering for a vanishing ratio of Baudin and Smith, "A Robust Complex Division in Scilab". */
static Complex quotient(REAL a, REAL b, REAL c, REAL d) {
    int is_steep = absolute(c) < absolute(d);
    REAL large = is_steep ? d : c, small = is_steep ? c : d;
    REAL ratio = small / large, norm = small * ratio + large;
    int is_sound = absolute(ratio) > LEAST;
    REAL a_share = is_sound ? a * ratio : small * (a / large);
    REAL b_share = is_sound ? b * ratio : small * (b / large);
    if (is_steep)
        return make((a_share + b) / norm, (b_share - a) / norm);
    return make((a + b_share) / norm, (b - a_share) / norm);
}

#endif

REAL _Complex DIVIDE(REAL a, REAL b, REAL c, REAL d) {
#ifndef WIDER
    REAL scale = safe_scale(absolute(a), absolute(b), absolute(c), absolute(d));
    a *= scale, b *= scale, c *= scale, d *= scale;
#endif
    Complex z = quotient(a, b, c, d);
    if (!is_lost(z))
        return z.whole;

    if (c == 0 && d == 0) {
        z = make(1 / c * a, 1 / c * b);
    } else if ((is_infinite(a) || is_infinite(b)) && is_finite(c) && is_finite(d)) {
        a = direction(a);
        b = direction(b);
        z = make(INFINITE * (a * c + b * d), INFINITE * (b * c - a * d));
    } else if ((is_infinite(c) || is_infinite(d)) && is_finite(a) && is_finite(b)) {
        c = direction(c);
        d = direction(d);
        z = make(0 * (a * c + b * d), 0 * (b * c - a * d));
    }
    return z.whole;
}
