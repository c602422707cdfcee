#include "debug/survey.h"

#include "engine/access.h"

typedef struct {
    rung_actions all;
    int *first; // by sentence, and one more
} surveyor;

static void take_target(rung_action *item, const replay *at) {
    const ir_box *box = item->action->box;
    item->own_position = at->position;
    for (int i = 0; box && i < box->pins.count; i++)
        if (box->pins.items[i].target && box->pins.items[i].target->op == IR_LOAD &&
            box->pins.items[i].target->arg[0])
            item->offset = machine_read(at->shadow, box->pins.items[i].target->arg[0]);
}

// A jump without a condition may have no code left. It runs if what stands before it does not jump.
static bool visit(void *context, const replay *at) {
    const surveyor *self = context;
    int sentence = replay_drawn_sentence(at);
    if (sentence == NONE)
        return true;
    bool goes_on = false;
    for (int i = self->first[sentence]; i < self->first[sentence + 1]; i++) {
        rung_action *item = &self->all.items[i];
        bool runs = item->rung->starts_at == at->stmt ||
                    (goes_on && item->rung->starts_at->kind == IR_BREAK);
        if (runs) {
            item->position = item->own_position = at->position;
            item->acts = machine_read(at->shadow, item->rung->condition) != item->action->negated;
        }
        if (item->action->starts_at == at->stmt)
            take_target(item, at);
        goes_on = runs && !(ir_jumps(item->action) && item->acts);
    }
    return true;
}

rung_actions survey_scan(arena *memory, replay *tracer, const scene *shown) {
    const ir_program *program = tracer->shadow->program;
    surveyor self = {.first = NEW_ARRAY(memory, int, program->sentences.count + 1)};
    for (int i = 0; i < program->sentences.count; self.first[++i] = self.all.count) {
        const ir_sentence *sentence = &program->sentences.items[i];
        for (int j = 0; j < sentence->rungs.count; j++) {
            const ir_rung *rung = &sentence->rungs.items[j];
            for (int k = 0; k < rung->actions.count; k++)
                PUSH(memory, &self.all,
                     (rung_action){sentence, rung, &rung->actions.items[k], .position = NONE});
        }
    }
    replay_run(tracer, shown, visit, &self);
    return self.all;
}

// The steps of a chain count as one operand, since entering one leaves another.
static bool writes(const ir_program *program, const rung_action *item, int first, int cells) {
    const ir_action *action = item->action;
    int signal = action->box ? action->box->signal : action->signal;
    if (signal >= first && signal < first + cells)
        return true;
    if (action->kind == IR_STEP_COIL && ir_signal_at(program, first)->role == IR_STEP)
        return ir_signal_at(program, signal)->derived->arg[0]->subject ==
               ir_signal_at(program, first)->derived->arg[0]->subject;
    for (int i = 0; action->box && i < action->box->pins.count; i++) {
        const ir_expr *target = action->box->pins.items[i].target;
        int64_t start = target ? target->subject + (target->arg[0] ? item->offset : 0) : 0;
        if (target && target->op == IR_LOAD && start < first + cells &&
            first < start + target->cells)
            return true;
    }
    return false;
}

// The larger, the more recent.
static int64_t recency(const rung_action *item, int64_t position) {
    return item->position == NONE          ? INT64_MIN
           : item->own_position < position ? item->own_position
                                           : item->own_position - INT64_MAX;
}

rung_actions survey_writers(arena *memory, const ir_program *program, const rung_actions *all,
                            int first, int cells, int64_t position) {
    enum { MOST = 200 };
    rung_actions found = {0};
    for (int i = 0; i < all->count; i++) {
        rung_action item = all->items[i];
        if (!writes(program, &item, first, cells))
            continue;
        PUSH(memory, &found, item);
        int place = found.count - 1;
        for (; place > 0 && recency(&found.items[place - 1], position) <= recency(&item, position);
             place--)
            found.items[place] = found.items[place - 1];
        found.items[place] = item;
        found.count -= found.count > MOST;
    }
    return found;
}

const rung_action *survey_jump_past(const rung_actions *all, const ir_sentence *sentence, span at,
                                    bool taken, const rung_action *before) {
    for (int i = (before ? (int)(before - all->items) : all->count) - 1; i >= 0; i--) {
        const rung_action *item = &all->items[i];
        span to = item->action->leads_to;
        if (ir_jumps(item->action) && item->position != NONE && item->acts == taken &&
            item->sentence->drawn_for == sentence->drawn_for && item->action->at.start < at.start &&
            (!to.file || to.start > at.start))
            return item;
    }
    return NULL;
}

const rung_action *survey_missed_call(const rung_actions *all, const ir_sentence *sentence) {
    const rung_action *call = NULL;
    for (int i = 0; i < all->count && sentence->drawn_for; i++) {
        const rung_action *item = &all->items[i];
        if (!item->action->box || item->action->box->note != sentence->drawn_for->name)
            continue;
        if (item->position != NONE && item->acts)
            return NULL;
        call = call ? call : item;
    }
    return call;
}
