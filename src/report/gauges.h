// What makes a ladder diagram live. Each wire and each value in it refers to a gauge by number, in
// the attribute `data-on` or `data-value`; debug/flow.c reads the gauges off a scan.
#ifndef REPORT_GAUGES_H
#define REPORT_GAUGES_H

#include "ir/rungs.h"
#include "report/usage.h"

typedef enum {
    GAUGE_BEFORE, // `value`, just before the statement `read_at`
    GAUGE_AFTER,  // `value`, before the next that has a gauge, or the end of the sentence
    GAUGE_RAIL,   // 1 if its rung has run
    GAUGE_BOTH,   // two earlier gauges are 1
    GAUGE_BUT_NOT // the first of them is 1, and the second 0
} gauge_kind;

typedef struct {
    gauge_kind kind;
    int rung;
    const ir_expr *value;
    int first, second;
    const ir_stmt *read_at;
} gauge;

typedef VEC(gauge) gauge_list;

// A diagram in the making. Without `gauges` it is one for print: each gauge is NONE then, and what
// only shows a value is left out.
typedef struct {
    FILE *out;
    const usage *all;
    gauge_list *gauges;
    int rung;
    const ir_stmt *statement; // for which it is drawing
} sketch;

int gauge_of(const sketch *page, gauge_kind kind, const ir_expr *value);
int gauge_both(const sketch *page, int first, int second);
int gauge_but_not(const sketch *page, int first, int second);

// These light up with a gauge, which may be NONE. A fill shows only then.
void draw_wire(const sketch *page, int lit_by, const char *path, ...) PRINTF_LIKE(3, 4);
void draw_fill(const sketch *page, int lit_by, const char *path, ...) PRINTF_LIKE(3, 4);
void draw_frame(const sketch *page, int lit_by, int x, int y, int width, int height, int radius);

// The digit beside a contact or coil.
void draw_bit(const sketch *page, int signal, gauge_kind when, int x, int y);

// A line of a box that shows a value.
typedef struct {
    const char *label;
    const ir_expr *value;
    gauge_kind when;
} readout;

typedef VEC(readout) readout_list;

void readouts_add_operands(const sketch *page, readout_list *list, const ir_expr *expr,
                           gauge_kind when);
void readouts_add_box(const sketch *page, readout_list *list, const ir_action *action);
int readouts_width(const readout_list *list);
void readouts_draw(const sketch *page, const readout_list *list, int middle, int y);

#endif
