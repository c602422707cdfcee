// A histogram of times. One thread adds to it, and any may read it.
#ifndef RUNTIME_TIMING_H
#define RUNTIME_TIMING_H

#include <stdatomic.h>
#include <stdint.h>

// Each power of two has 32 buckets, so a percentile is at most 3% too high.
enum { TIMING_BUCKETS = 32 * 40 };

typedef struct {
    _Atomic int64_t counts[TIMING_BUCKETS];
    _Atomic int64_t total, sum, most;
} timing;

void timing_add(timing *self, int64_t nanoseconds);

// In microseconds; 100 gives the maximum.
double timing_percentile(timing *self, int percent);

#endif
