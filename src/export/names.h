// Identifiers for another language: ASCII, none of its reserved words, and each different from all
// others in any letter case.
#ifndef EXPORT_NAMES_H
#define EXPORT_NAMES_H

#include "ir/ir.h"

typedef struct {
    arena *memory;
    bool (*is_reserved)(const char *name); // it gets the name in capitals
    map taken;
} name_pool;

// `wanted`, or the nearest name that is allowed and free.
const char *name_claim(name_pool *pool, const char *wanted);

// A hidden signal's name without the `#12` that makes it unique.
const char *name_without_number(arena *memory, const char *name);

// A name for each signal in `needed`: its symbol, or else its own name, such as E00_01 or K050.
const char **name_signals(name_pool *pool, const ir_program *program, const bool *needed);

// The name of the program's file or folder, without its extension.
const char *name_of_program(arena *memory, const char *path);

#endif
