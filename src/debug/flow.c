#include "debug/flow.h"

#include "engine/access.h"

typedef struct {
    const ir_program *program;
    sentence_reading **by_sentence;
    sentence_reading *open; // the one that is running
    struct {
        const sentence_reading *item; // or NULL
        int routine;
    } calls[IR_CALL_LIMIT + 1];
    int depth;
} reader;

// Those of one statement; with NULL, all.
static void read_gauges(const sentence_reading *item, const machine *controller, gauge_kind kind,
                        const ir_stmt *stmt) {
    for (int i = 0; i < item->gauges.count; i++) {
        const gauge *meter = &item->gauges.items[i];
        if (meter->kind == kind && (!stmt || meter->read_at == stmt))
            item->values[i] = machine_read(controller, meter->value);
    }
}

static void read_everything(const sentence_reading *item, const machine *controller) {
    read_gauges(item, controller, GAUGE_BEFORE, NULL);
    read_gauges(item, controller, GAUGE_AFTER, NULL);
    for (int i = 0; i < item->operands.count; i++) {
        operand_reading *operand = &item->operands.items[i];
        operand->value = machine_read(controller, operand->probe.value);
        operand->is_taken = operand->use->access == IR_READS && !operand->follows_write;
    }
}

// An operand that the sentence writes, or reads after that, is read again at each statement. A read
// is settled by the first statement that ends behind it.
static void read_open_operands(const sentence_reading *item, const machine *controller,
                               const ir_stmt *next) {
    for (int i = 0; i < item->operands.count; i++) {
        operand_reading *operand = &item->operands.items[i];
        if (operand->is_taken)
            continue;
        operand->value = machine_read(controller, operand->probe.value);
        operand->is_taken =
            next && operand->use->access == IR_READS && next->at.end > operand->use->at.start;
    }
}

static void close_sentence(reader *self, const machine *controller) {
    if (!self->open)
        return;
    if (self->open->running)
        read_gauges(self->open, controller, GAUGE_AFTER, self->open->running);
    read_open_operands(self->open, controller, NULL);
    self->open = NULL;
}

// When a sentence `resumes` after a call, its earlier gauges have been read.
static void start_gauges(sentence_reading *item, const replay *at, bool resumes) {
    bool has_gauges = false;
    for (int i = 0; i < item->gauges.count && !has_gauges; i++)
        has_gauges = item->gauges.items[i].read_at == at->stmt;
    if (!has_gauges)
        return;
    if (item->running && !resumes)
        read_gauges(item, at->shadow, GAUGE_AFTER, item->running);
    item->running = at->stmt;
    read_gauges(item, at->shadow, GAUGE_BEFORE, at->stmt);
}

// A jump without a condition may have no code left. It runs if the rung before it does not jump.
static void start_rungs(const sentence_reading *item, const ir_sentence *sentence,
                        const replay *at) {
    bool goes_on = false;
    for (int i = 0; i < sentence->rungs.count; i++) {
        const ir_rung *rung = &sentence->rungs.items[i];
        const ir_action *last = &LAST(&rung->actions);
        bool runs = rung->starts_at == at->stmt || (goes_on && rung->starts_at->kind == IR_BREAK);
        item->has_run[i] |= runs;
        goes_on =
            runs && !(ir_jumps(last) && machine_read(at->shadow, rung->condition) != last->negated);
    }
}

// Ends the calls that have returned when a statement of `routine` runs; all of them for NONE.
static void close_calls(reader *self, const machine *controller, int routine) {
    int depth = routine == NONE ? 0 : self->depth;
    for (int i = 0; i < self->depth; i++)
        depth = self->calls[i].routine == routine ? i : depth;
    while (self->depth > depth) {
        const sentence_reading *item = self->calls[--self->depth].item;
        for (int i = 0; item && i < item->operands.count; i++) {
            operand_reading *operand = &item->operands.items[i];
            if (operand->is_argument && operand->use->access != IR_READS)
                operand->value = machine_read(controller, operand->probe.value);
        }
    }
}

static bool visit(void *context, const replay *at) {
    reader *self = context;
    int sentence = replay_drawn_sentence(at);
    sentence_reading *item = sentence == NONE ? NULL : self->by_sentence[sentence];
    bool resumes = item != self->open || at->enters;
    if (resumes)
        close_sentence(self, at->shadow);
    close_calls(self, at->shadow, at->routine);
    if (at->stmt->kind == IR_CALL) {
        self->calls[self->depth].item = item;
        self->calls[self->depth++].routine = at->routine;
    }
    if (!(self->open = item))
        return true;
    item->first = item->first ? item->first : at->stmt;
    item->passed = PASSAGE_RAN;
    if (item->first == at->stmt) {
        read_everything(item, at->shadow);
        item->running = NULL;
        memset(item->has_run, 0, (size_t)self->program->sentences.items[sentence].rungs.count);
    }
    read_open_operands(item, at->shadow, at->stmt);
    start_gauges(item, at, resumes);
    if (item->gauges.count > 0)
        start_rungs(item, &self->program->sentences.items[sentence], at);
    return true;
}

static void prepare(arena *memory, sentence_reading *item) {
    item->values = NEW_ARRAY(memory, int64_t, item->gauges.count);
    operand_reading *operands = item->operands.items;
    for (int i = 0; i < item->operands.count; i++) {
        const ir_use *write = operands[i].use;
        for (int j = 0; write->access != IR_READS && j < item->operands.count; j++) {
            const ir_use *other = operands[j].use;
            operands[j].follows_write |= write->at.start < other->at.start &&
                                         write->signal < other->signal + other->cells &&
                                         other->signal < write->signal + write->cells;
        }
    }
}

static void combine_gauges(const sentence_reading *item) {
    for (int i = 0; i < item->gauges.count; i++) {
        const gauge *meter = &item->gauges.items[i];
        if (meter->kind == GAUGE_RAIL)
            item->values[i] = item->has_run[meter->rung];
        else if (meter->kind > GAUGE_RAIL)
            item->values[i] = item->values[meter->first] &&
                              item->values[meter->second] == (meter->kind == GAUGE_BOTH);
    }
}

void flow_read(arena *memory, replay *tracer, const scene *shown, const reading_list *readings) {
    const ir_program *program = tracer->shadow->program;
    reader self = {program, NEW_ARRAY(memory, sentence_reading *, program->sentences.count)};
    replay_load(tracer, shown->now);
    for (int i = 0; i < readings->count; i++) {
        sentence_reading *item = self.by_sentence[readings->items[i].sentence] =
            &readings->items[i];
        item->has_run =
            NEW_ARRAY(memory, bool, program->sentences.items[item->sentence].rungs.count);
        prepare(memory, item);
        read_everything(item, tracer->shadow);
        if (shown->before && replay_has_code(tracer, item->sentence))
            item->passed = shown->position == WHOLE_SCAN ? PASSAGE_SKIPPED : PASSAGE_AHEAD;
    }
    if (shown->before) {
        replay_run(tracer, shown, visit, &self);
        close_sentence(&self, tracer->shadow);
        close_calls(&self, tracer->shadow, NONE);
    }
    for (int i = 0; i < readings->count; i++) {
        sentence_reading *item = &readings->items[i];
        const ir_sentence *sentence = &program->sentences.items[item->sentence];
        if (item->passed == PASSAGE_AHEAD &&
            sentence->drawn_for == program->routines.items[tracer->routine] &&
            sentence->at.end <= tracer->stmt->at.start && item->sentence != tracer->stmt->sentence)
            item->passed = PASSAGE_SKIPPED;
        combine_gauges(item);
    }
}
