// What the diagrams share. Sizes are in pixels; the dossier and the workbench each have a style
// sheet.
#ifndef REPORT_DRAWING_H
#define REPORT_DRAWING_H

#include "ir/rungs.h"
#include "report/formula.h"
#include "report/gauges.h"

enum { CHARACTER_WIDTH = 7, LINE_HEIGHT = 14 };

int text_width(const char *text);

// `text` in lines of at most `columns` characters, broken at blanks where possible.
void wrap_text(arena *memory, const char *text, int columns, string_vec *lines);

void draw_start(FILE *out, int width, int height, const char *label);
void draw_text(FILE *out, const char *style, int x, int y, const char *text);

// What is drawn between these two leads to the operand's entry, if it has one.
void draw_link(FILE *out, const usage *all, int signal);
void draw_link_end(FILE *out, const usage *all, int signal);

// network.c: the contacts of a condition.

typedef struct network network;

struct network {
    enum { NET_WIRE, NET_CONTACT, NET_TEST, NET_SERIES, NET_PARALLEL, NET_ROWS } kind;
    int signal;
    bool negated;
    const ir_expr *condition; // unless it is a series
    string_vec lines;         // of a test
    readout_list readouts;    // likewise
    VEC(network *) parts;
    int width, height;
    int exit; // how far below its entry the wire leaves
};

// A wire runs this far below the top of a contact or coil, which is so high.
enum { WIRE_LEVEL = 24, ROW_HEIGHT = 50 };

const network *network_of(const sketch *page, const ir_expr *condition);

// With its top left corner at `x` and `y`, and its wire drawn on to `right`. It takes the gauge of
// the power that reaches it, and returns that of the power that leaves.
int network_draw(const sketch *page, const network *self, int x, int y, int right, int power);

// The symbol above a contact or coil at `middle`, the address below, and the room that they need.
void draw_labels(FILE *out, const usage *all, int signal, int middle, int wire);
int labels_width(const usage *all, int signal);

// ladder.c
void ladder_draw(sketch page, const ir_sentence *sentence);

// What ladder_draw would take; a sentence without rungs has a height of 0.
void ladder_measure(sketch page, const ir_sentence *sentence, int *width, int *height);

// chains.c

// The first step of each chain that the program uses.
int_vec chains_in_use(const usage *all);

void chain_draw(FILE *out, const usage *all, int first_step);

#endif
