// How signals went over a stretch of time, read from the history, for a timing diagram.
#ifndef DEBUG_CURVES_H
#define DEBUG_CURVES_H

#include "debug/history.h"

enum { CURVE_LIMIT = 64 };

// Changes too close to tell apart are one point, with the range that they went through.
typedef struct {
    micros time;
    int64_t value, least, most;
} curve_point;

typedef struct {
    const ir_expr *probe;
    VEC(curve_point) points; // the latest first; the last gives the value at the start
} curve;

// `resolution` is the time within which changes are merged.
void curves_read(arena *memory, const history *past, const moment *now, curve *curves, int count,
                 micros from, micros to, micros resolution);

#endif
