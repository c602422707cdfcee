#include "debug/history.h"

// Words are compared in stretches first, since few of them change.
enum { STRETCH = 256, PIECE = 16 };

typedef struct {
    uint64_t bits; // at a frame's end: its time
    int word;      // at a frame's end: -1, less the number of changes before it
} entry;

struct history {
    entry *ring;
    uint64_t size, start, end; // `size` is a power of two
    micros start_time;
    int words;
    uint8_t *latest;
};

static entry *entry_at(const history *self, uint64_t place) {
    return &self->ring[place & (self->size - 1)];
}

history *history_create(arena *memory, const moment *first, int entries) {
    history *self = NEW(memory, history);
    self->words = moment_words(first);
    for (self->size = 1; self->size < (uint64_t)entries || self->size < 4 * (uint64_t)self->words;)
        self->size *= 2;
    self->ring = NEW_ARRAY(memory, entry, self->size);
    self->latest = arena_alloc(memory, 8 * (size_t)self->words);
    history_restart(self, first);
    return self;
}

void history_restart(history *self, const moment *first) {
    self->start = self->end = 0;
    self->start_time = first->controller.now;
    memcpy(self->latest, first, 8 * (size_t)self->words);
}

micros history_start(const history *self) {
    return self->start_time;
}

static void flip(void *block, const entry *change) {
    uint64_t word = 0;
    memcpy(&word, (uint8_t *)block + 8 * change->word, sizeof word);
    word ^= change->bits;
    memcpy((uint8_t *)block + 8 * change->word, &word, sizeof word);
}

static void add_changes(history *self, const uint8_t *now, int first, int end, int step) {
    for (int word = first; word < end; word += step) {
        int stop = word + step < end ? word + step : end;
        if (step > 1) {
            if (memcmp(now + 8 * word, self->latest + 8 * word, 8 * (size_t)(stop - word)) != 0)
                add_changes(self, now, word, stop, step / PIECE);
            continue;
        }
        uint64_t both[2];
        memcpy(&both[0], now + 8 * word, 8);
        memcpy(&both[1], self->latest + 8 * word, 8);
        if (both[0] == both[1])
            continue;
        *entry_at(self, self->end) = (entry){both[0] ^ both[1], word};
        flip(self->latest, entry_at(self, self->end++));
    }
}

void history_add(history *self, const moment *now, micros time) {
    while (self->end + (uint64_t)self->words + 1 - self->start > self->size) {
        while (entry_at(self, self->start)->word >= 0)
            self->start++;
        self->start_time = (micros)entry_at(self, self->start++)->bits;
    }
    uint64_t first = self->end;
    add_changes(self, (const uint8_t *)now, 0, self->words, STRETCH);
    *entry_at(self, self->end) = (entry){(uint64_t)time, -1 - (int)(self->end - first)};
    self->end++;
}

history_walk history_walk_start(const history *self, moment *subject) {
    return (history_walk){self, subject, .end = self->end};
}

bool history_walk_back(history_walk *self, micros *time, uint64_t *concerned) {
    if (self->end == self->of->start)
        return false;
    const entry *mark = entry_at(self->of, --self->end);
    *time = (micros)mark->bits;
    *concerned = 0;
    for (int left = -1 - mark->word; left > 0; left--) {
        const entry *change = entry_at(self->of, --self->end);
        flip(self->subject, change);
        *concerned |= self->interest ? self->interest[change->word] : 0;
    }
    return true;
}

bool history_drop(history *self, moment *now) {
    history_walk walk = history_walk_start(self, now);
    if (!history_walk_back(&walk, &(micros){0}, &(uint64_t){0}))
        return false;
    for (uint64_t place = walk.end; place + 1 < self->end; place++)
        flip(self->latest, entry_at(self, place));
    self->end = walk.end;
    return true;
}
