// Pooled memory: many allocations, one release.
#ifndef BASE_ARENA_H
#define BASE_ARENA_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

// An arena that grows past this is treated as out of memory.
#define ARENA_LIMIT ((size_t)2 << 30)

// A zeroed arena is ready for use.
typedef struct arena {
    struct arena_block *blocks;
    size_t total;
    jmp_buf *escape;
} arena;

// Runs `work` and returns false if the arena ran out of memory on the way. Allocation never returns
// NULL: it leaves `work` instead. So every allocation must happen under a guard, and `work` must
// hold no resource that its caller cannot release.
bool arena_guard(arena *memory, void (*work)(void *context), void *context);

// Leaves the guarded work as if memory had run out.
_Noreturn void arena_fail(arena *memory);

// Zeroed memory, aligned for any type.
void *arena_alloc(arena *memory, size_t size) __attribute__((returns_nonnull));
#define NEW(memory, type) ((type *)arena_alloc(memory, sizeof(type)))
#define NEW_ARRAY(memory, type, count) ((type *)arena_alloc(memory, sizeof(type) * (size_t)(count)))

char *arena_copy(arena *memory, const char *text, int length);
char *arena_format(arena *memory, const char *format, ...) PRINTF_LIKE(2, 3);
char *arena_vformat(arena *memory, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

void arena_release(arena *memory);

#endif
