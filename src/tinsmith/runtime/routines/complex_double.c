#include <float.h>

#define REAL double
#define GREATEST DBL_MAX
#define LEAST DBL_MIN
#define EPSILON DBL_EPSILON
#define MULTIPLY __muldc3
#define DIVIDE __divdc3
#include "complex_arithmetic.h"
