// What the two halves of the bytecode's compiler share.
#ifndef ENGINE_COMPILER_H
#define ENGINE_COMPILER_H

#include "engine/bytecode.h"

enum { SMALL_CONSTANTS = 257 };

typedef struct {
    arena *memory;
    const ir_program *program;
    bytecode *code;
    bool observe, traces;
    int routine;
    int landing;         // the latest instruction that a jump leads to
    int_vec temporaries; // registers, which each statement uses anew
    int used_temporaries;
    int used_cells;                       // spare ones, likewise; the first stays 0
    int small_constants[SMALL_CONSTANTS]; // their registers plus one
    int *loop_start;                      // by label
    int *pending_breaks; // by label: the latest break, whose target links to the one before
    bool *has_result;    // by sentence
} compiler;

// compile.c
int compiler_emit(compiler *self, instruction item);

// compile_expr.c

// Returns the register that holds the value.
int compile_value(compiler *self, const ir_expr *expr);

// IR_ASSIGN, IR_SET or IR_RESET, of one bit without an index.
void compile_bit_store(compiler *self, const ir_stmt *stmt);

#endif
