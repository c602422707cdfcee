// The power flow and the operands' values in one scan, as each sentence met them.
#ifndef DEBUG_FLOW_H
#define DEBUG_FLOW_H

#include "debug/replay.h"
#include "report/gauges.h"

typedef enum {
    PASSAGE_UNKNOWN, // there was no scan, or the sentence has no code
    PASSAGE_RAN,
    PASSAGE_SKIPPED,
    PASSAGE_AHEAD // the scan has halted, and not come to it so far
} passage;

typedef struct {
    const ir_use *use;
    ir_probe probe;
    int64_t value;
    bool is_argument;   // of a call, which writes it, if at all, before it returns
    bool follows_write; // of the same operand, in the same sentence
    bool is_taken;
} operand_reading;

// A sentence that did not run gets the present values. Of one that ran several times, the last
// counts.
typedef struct {
    int sentence;
    gauge_list gauges;
    VEC(operand_reading) operands;

    passage passed;
    int64_t *values; // by gauge
    const ir_stmt *first;
    const ir_stmt *running; // the latest statement that has gauges
    bool *has_run;          // by rung
} sentence_reading;

typedef VEC(sentence_reading) reading_list;

// Fills in the readings, each of which has its sentence and what is wanted of it.
void flow_read(arena *memory, replay *tracer, const scene *shown, const reading_list *readings);

#endif
