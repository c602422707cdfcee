// The interpreter: the IR compiled to instructions on numbered registers.
//
// Bit logic does not go through those. It becomes gates, each a truth table over six cells, and one
// instruction runs a whole row of gates in a loop without a branch to mispredict.
#ifndef ENGINE_BYTECODE_H
#define ENGINE_BYTECODE_H

#include "engine/machine.h"

enum { GATE_INPUTS = 6 };

// The cells are offsets in the state. Input n gives bit n of the row's number.
typedef struct {
    uint64_t table;
    int32_t inputs[GATE_INPUTS];
    int32_t output;
} gate;

// `to`, `a` and `b` are registers, unless said otherwise.
typedef enum {
    BC_GATES, // `b` gates from number `a` on

    BC_LOAD_BYTE,  // from the offset `a`
    BC_LOAD_PAIR,  // two bytes, the low one first
    BC_LOAD_CELL,  // of the type `b`
    BC_LOAD,       // the load `expr`, with its index in `a`
    BC_READ,       // any `expr` without operands
    BC_STORE_BYTE, // `a`, to the offset `to`
    BC_STORE_PAIR,
    BC_STORE_CELL,

    BC_AND,
    BC_OR,
    BC_XOR,
    BC_ADD, // these five keep the bits of `mask`
    BC_SUB,
    BC_MUL,
    BC_SHL,
    BC_SHR,
    BC_EQ,
    BC_NE,
    BC_LT,
    BC_LE,
    BC_SELECT, // `b` if `a`, else the register `mask`
    BC_APPLY,  // the operation of `expr`

    BC_JUMP,      // to the instruction `to`
    BC_JUMP_IF_0, // if `a` is 0
    BC_REPEAT,    // a jump that `stmt` charges to the watchdog
    BC_CALL,
    BC_RETURN,
    BC_END,

    BC_DRIVE,      // `stmt`, with its input in `a` and its preset in `b`
    BC_EFFECT,     // any other `stmt`, with its value in `a`
    BC_TRACE,      // `stmt`, in the routine `to`
    BC_NOTE_RUN,   // of the sentence `to`
    BC_NOTE_RESULT // likewise; `a` holds the result
} opcode;

typedef struct {
    opcode op;
    int32_t to, a, b;
    union {
        const ir_expr *expr;
        const ir_stmt *stmt;
        int64_t mask;
    };
} instruction;

typedef struct bytecode {
    VEC(instruction) list;
    VEC(gate) gates;
    VEC(int64_t) registers; // constants have theirs from the start
    int *entries;           // by routine
    int spare_cells;        // bytes that it needs behind the state
} bytecode;

typedef enum { CODE_PLAIN, CODE_OBSERVED, CODE_TRACED } bytecode_detail;

// The result belongs to one machine.
bytecode *bytecode_compile(arena *memory, const ir_program *program, bytecode_detail detail);

// Runs a routine until it ends, the scan ends or the controller stops.
void bytecode_run(machine *self, int routine);

#endif
