// Why an operand has its value: the contacts that decide it in the scan that is shown, traced back
// to the inputs.
#ifndef DEBUG_WHY_H
#define DEBUG_WHY_H

#include "debug/replay.h"
#include "report/usage.h"

// How many of the reasons below one would have to change, for it to change.
typedef enum { NEEDS_UNKNOWN, NEEDS_ALL, NEEDS_ANY } reason_needs;

typedef struct reason reason;

// An operand with the value that was read; or, without a name, a sentence or a group of contacts.
struct reason {
    const char *name;
    ir_probe probe;
    int64_t value;
    const char *text; // may be NULL
    span at;          // may be nowhere
    bool is_input;
    reason_needs needs;
    VEC(reason *) because;

    const reason *parent;
    int64_t position;          // in the scan, where it was read
    const ir_stmt *written_by; // last before that, or NULL
    int64_t written_at;
};

// The scene must have a scan, and the program its rungs.
const reason *why(const usage *all, replay *tracer, const scene *shown, ir_probe probe);

#endif
