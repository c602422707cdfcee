// Signals that users have named, kept for as long as the program is.
#ifndef DEBUG_PROBES_H
#define DEBUG_PROBES_H

#include "ir/signals.h"

typedef struct {
    const char *name; // portable
    ir_probe probe;
} named_probe;

// Start one as `probe_store kept = {memory, program};`.
typedef struct {
    arena *memory;
    const ir_program *program;
    VEC(named_probe) items;
    map names;
} probe_store;

// Like ir_resolve. Each signal takes memory only once, however it is spelt.
const char *probe_keep(probe_store *self, arena *scratch, const char *typed, named_probe *result);

#endif
