// Whether two loads of a program differ only in names, comments and places.
#ifndef IR_COMPARE_H
#define IR_COMPARE_H

#include "ir/ir.h"

// If so, a state of one is a state of the other, and both do the same with it.
bool ir_same_logic(const ir_program *one, const ir_program *other);

#endif
