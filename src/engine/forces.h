// Operands that are held at a value, whatever the plant and the program do.
//
// As on the programming devices, the program sees a forced input, but not a forced output: it goes
// on with its own, and that comes back on release. Any other operand is written before and after
// each scan, and keeps its value on release.
#ifndef ENGINE_FORCES_H
#define ENGINE_FORCES_H

#include "engine/machine.h"

enum { FORCE_LIMIT = 32 };

typedef struct {
    const ir_expr *probe;
    int64_t value, beneath;
    ir_role role;
    bool is_pressed;
    char name[64];
} force;

typedef struct {
    int count;
    force items[FORCE_LIMIT];
} force_list;

// The role of the first cell that `probe` reads.
ir_role probe_role(const ir_program *program, const ir_expr *probe);

// Its index, or NONE.
int forces_find(const force_list *self, const ir_expr *probe);

// Likewise, of the first that shares a cell with it, as a word does with its bits.
int forces_overlapping(const force_list *self, const ir_expr *probe);

// Gives inputs and outputs their own values back. Writes and events happen in that state, and so do
// the next two. The first replaces the forces that it overlaps, and does nothing if the list is
// full.
void forces_lift(force_list *self, machine *controller);
void forces_add(force_list *self, const ir_program *program, const ir_expr *probe, const char *name,
                int64_t value);
void forces_remove(force_list *self, int index);

// A scan runs with the outputs lifted. Those of a stopped controller stay off.
void forces_press(force_list *self, machine *controller, bool with_outputs);

// For a state from within a scan, where the outputs are the program's.
void forces_press_outputs(force_list *self, machine *controller);

#endif
