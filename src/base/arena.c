#include "base/arena.h"

#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_SIZE = 64 * 1024 };

struct arena_block {
    struct arena_block *next;
    size_t used, size;
    max_align_t bytes[];
};

bool arena_guard(arena *memory, void (*work)(void *context), void *context) {
    jmp_buf escape;
    jmp_buf *outer = memory->escape;
    if (setjmp(escape)) {
        memory->escape = outer;
        return false;
    }
    memory->escape = &escape;
    work(context);
    memory->escape = outer;
    return true;
}

void arena_fail(arena *memory) {
    longjmp(*memory->escape, 1);
}

static struct arena_block *add_block(arena *memory, size_t size) {
    struct arena_block *block = NULL;
    if (size <= ARENA_LIMIT - memory->total)
        block = calloc(1, sizeof *block + size);
    if (!block)
        arena_fail(memory);
    block->size = size;
    memory->total += size;
    // A large request gets a block of its own behind the current one, which stays in use.
    struct arena_block **link =
        size > BLOCK_SIZE && memory->blocks ? &memory->blocks->next : &memory->blocks;
    block->next = *link;
    *link = block;
    return block;
}

void *arena_alloc(arena *memory, size_t size) {
    if (size > ARENA_LIMIT)
        arena_fail(memory);
    size = (size + alignof(max_align_t) - 1) / alignof(max_align_t) * alignof(max_align_t);
    struct arena_block *block = memory->blocks;
    if (!block || block->size - block->used < size)
        block = add_block(memory, size > BLOCK_SIZE ? size : BLOCK_SIZE);
    void *result = (char *)block->bytes + block->used;
    block->used += size;
    return result;
}

char *arena_copy(arena *memory, const char *text, int length) {
    char *copy = arena_alloc(memory, (size_t)length + 1);
    if (length > 0)
        memcpy(copy, text, (size_t)length);
    return copy;
}

char *arena_vformat(arena *memory, const char *format, va_list arguments) {
    char small[128];
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(small, sizeof small, format, again);
    va_end(again);
    if (length < (int)sizeof small)
        return arena_copy(memory, small, length < 0 ? 0 : length);
    char *text = arena_alloc(memory, (size_t)length + 1);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    return text;
}

char *arena_format(arena *memory, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_vformat(memory, format, arguments);
    va_end(arguments);
    return text;
}

void arena_release(arena *memory) {
    while (memory->blocks) {
        struct arena_block *next = memory->blocks->next;
        free(memory->blocks);
        memory->blocks = next;
    }
    memory->total = 0;
}
