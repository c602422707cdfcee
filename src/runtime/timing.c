#include "runtime/timing.h"

void timing_add(timing *self, int64_t nanoseconds) {
    nanoseconds = nanoseconds > 0 ? nanoseconds : 0;
    int shift = 0;
    while (nanoseconds >> shift >= 64)
        shift++;
    int64_t bucket = 32 * shift + (nanoseconds >> shift);
    self->counts[bucket < TIMING_BUCKETS ? bucket : TIMING_BUCKETS - 1]++;
    self->total++;
    self->sum += nanoseconds;
    if (nanoseconds > self->most)
        self->most = nanoseconds;
}

double timing_percentile(timing *self, int percent) {
    int64_t wanted = (self->total * percent + 99) / 100;
    int64_t most = self->most;
    int bucket = 0;
    for (int64_t seen = 0; bucket < TIMING_BUCKETS - 1 && (seen += self->counts[bucket]) < wanted;)
        bucket++;
    int shift = bucket < 64 ? 0 : bucket / 32 - 1;
    int64_t top = ((int64_t)(bucket - 32 * shift + 1) << shift) - 1;
    return (double)(top < most && percent < 100 ? top : most) / 1000;
}
