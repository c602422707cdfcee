#include "debug/survey.h"

#include "engine/access.h"
#include "ir/expr.h"

typedef struct {
    rung_actions all;
    int *first; // by sentence, and one more
} surveyor;

static bool visit(void *context, const replay *at) {
    const surveyor *self = context;
    int sentence = replay_drawn_sentence(at);
    if (sentence == NONE)
        return true;
    for (int i = self->first[sentence]; i < self->first[sentence + 1]; i++) {
        rung_action *item = &self->all.items[i];
        bool is_guess = item->position == NONE && item->rung->starts_at->kind == IR_BREAK;
        if (item->rung->starts_at != at->stmt && !is_guess) // such a jump may have no code left
            continue;
        item->position = at->position;
        item->acts = machine_read(at->shadow, item->rung->condition) != item->action->negated;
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
    memset(tracer->shadow->observed->writes, 0,
           sizeof(last_write) * (size_t)program->signals.count);
    replay_run(tracer, shown, visit, &self);
    return self.all;
}

// The steps of a chain count as one operand, since entering one leaves another.
static bool writes(const ir_program *program, const ir_action *action, int first, int cells) {
    int signal = action->box ? action->box->signal : action->signal;
    if (signal >= first && signal < first + cells)
        return true;
    if (action->kind == IR_STEP_COIL && ir_signal_at(program, first)->role == IR_STEP)
        return ir_signal_at(program, signal)->derived->arg[0]->subject ==
               ir_signal_at(program, first)->derived->arg[0]->subject;
    for (int i = 0; action->box && i < action->box->pins.count; i++) {
        const ir_expr *target = action->box->pins.items[i].target;
        if (target && target->op == IR_LOAD && target->subject < first + cells &&
            first < target->subject + ir_reach(target))
            return true;
    }
    return false;
}

// The larger, the more recent.
static int64_t recency(const rung_action *item, int64_t position) {
    return item->position == NONE      ? INT64_MIN
           : item->position < position ? item->position
                                       : item->position - INT64_MAX;
}

rung_actions survey_writers(arena *memory, const ir_program *program, const rung_actions *all,
                            int first, int cells, int64_t position) {
    enum { MOST = 200 };
    rung_actions found = {0};
    for (int i = 0; i < all->count; i++) {
        rung_action item = all->items[i];
        if (!writes(program, item.action, first, cells))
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

static bool jumps_past(const rung_action *item, const ir_sentence *skipped) {
    span to = item->action->leads_to;
    return (item->action->kind == IR_JUMP_COIL || to.file) && item->position != NONE &&
           item->acts && item->sentence->drawn_for == skipped->drawn_for &&
           item->sentence < skipped && (!to.file || to.start > skipped->at.start);
}

const rung_action *survey_bypass(const rung_actions *all, const ir_sentence *skipped) {
    const rung_action *call = NULL;
    for (int i = all->count - 1; i >= 0; i--) {
        const rung_action *item = &all->items[i];
        if (jumps_past(item, skipped))
            return item;
        if (item->action->box && skipped->drawn_for &&
            item->action->box->note == skipped->drawn_for->name)
            call = item;
    }
    return call && (call->position == NONE || !call->acts) ? call : NULL;
}
