// Writes JSON from a pattern such as "{name: %s, lines: [%d, %d]}". Keys get their quotes and
// values their commas, so an object or array can be continued in a later call.
#ifndef SERVER_JSON_H
#define SERVER_JSON_H

#include "base/arena.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
    FILE *stream;
    bool needs_comma;
} json_writer;

// The compiler checks the values as for printf, but gcc must not object to a null string.
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wformat-overflow"
#endif

// %s is a string or null, %d an int, %i a truth value, PRId64 and %g numbers.
void put_json(json_writer *self, const char *pattern, ...) PRINTF_LIKE(2, 3);

#endif
