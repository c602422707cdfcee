#include "debug/session.h"

#include "base/process.h"
#include "engine/access.h"
#include "ir/compare.h"

enum { HISTORY_ENTRIES = 1 << 21 };

static const ir_program *program_of(const session *self) {
    return self->probes->program;
}

static micros next_time(const session *self) {
    return self->now->done * program_of(self)->cycle;
}

session *session_create(probe_store *probes, replay *tracer) {
    arena *memory = probes->memory;
    const machine *model = machine_create(memory, probes->program, false);
    session *self = NEW(memory, session);
    *self = (session){probes,
                      tracer,
                      moment_create(memory, model),
                      moment_create(memory, model),
                      moment_create(memory, model),
                      .position = BETWEEN_SCANS,
                      .speed = 1,
                      .hit = NONE};
    self->now->unseen = self->initial->unseen = true;
    self->past = history_create(memory, self->now, HISTORY_ENTRIES);
    return self;
}

static void apply_due_actions(session *self) {
    moment *now = self->now;
    int first = now->next_action;
    while (now->next_action < self->actions.count &&
           self->actions.items[now->next_action].scan <= now->done)
        action_apply(&self->actions.items[now->next_action++], now);
    if (now->next_action > first)
        history_add(self->past, now, next_time(self));
}

int session_look_at_conditions(session *self) {
    int hit = NONE;
    for (int i = self->breakpoint_count - 1; i >= 0; i--) {
        breakpoint *item = &self->breakpoints[i];
        if (item->sentences || !item->condition)
            continue;
        bool is_true = machine_read(&self->now->controller, item->condition);
        hit = is_true && !item->was_true ? i : hit;
        item->was_true = is_true && !self->now->unseen;
    }
    return hit;
}

int session_scan(session *self) {
    moment_scan(self->now);
    history_add(self->past, self->now, self->now->controller.now);
    self->position = BETWEEN_SCANS;
    int hit = session_look_at_conditions(self);
    apply_due_actions(self);
    return hit;
}

scene session_scene_ahead(const session *self, int64_t position) {
    return (scene){self->spare, self->now, next_time(self), position};
}

scene session_scene(session *self, int *sentence) {
    moment_copy(self->spare, self->now);
    *sentence = NONE;
    if (self->position != BETWEEN_SCANS) {
        scene shown = session_scene_ahead(self, self->position);
        replay_run(self->tracer, &shown, NULL, NULL);
        *sentence = self->tracer->stmt->sentence;
        machine_copy(&self->spare->controller, self->tracer->shadow);
        forces_press_outputs(&self->spare->forces, &self->spare->controller);
        for (int i = self->now->next_action;
             i < self->actions.count && self->actions.items[i].scan <= self->now->done + 1; i++)
            if (self->actions.items[i].kind != ACTION_EVENT)
                action_apply(&self->actions.items[i], self->spare);
        return shown;
    }
    history_walk walk = history_walk_start(self->past, self->spare);
    while (self->spare->done == self->now->done &&
           history_walk_back(&walk, &(micros){0}, &(uint64_t){0})) {
    }
    bool has_scan = self->spare->done < self->now->done && !self->spare->controller.stop.code;
    return (scene){self->now, has_scan ? self->spare : NULL, self->now->controller.now, WHOLE_SCAN};
}

void session_settle(session *self) {
    if (self->now->unseen || self->position != BETWEEN_SCANS)
        session_scan(self);
    if (self->now->unseen) // what was done during a halt in that scan
        session_scan(self);
}

// The scan before which an action takes effect that is done now.
static int64_t acting_scan(const session *self) {
    return self->now->done + (self->position != BETWEEN_SCANS);
}

int session_actions_ahead(const session *self) {
    int first = self->now->next_action;
    while (first < self->actions.count && self->actions.items[first].scan <= acting_scan(self))
        first++;
    return self->actions.count - first;
}

// As in a scenario, a scan sees what was set before an event happens, and time passes after an
// event that stops the controller.
bool session_act(session *self, action item) {
    if (self->actions.count >= ACTION_LIMIT)
        return false;
    if (self->until)
        session_pause(self);
    self->actions.count -= session_actions_ahead(self);
    if (item.kind == ACTION_EVENT)
        session_settle(self);
    item.scan = acting_scan(self);
    PUSH(self->probes->memory, &self->actions, item);
    apply_due_actions(self);
    if (item.kind == ACTION_EVENT && self->now->controller.stop.code)
        session_settle(self);
    return true;
}

void session_rewind(session *self) {
    moment_copy(self->now, self->initial);
    history_restart(self->past, self->now);
    self->position = BETWEEN_SCANS;
    self->hit = NONE;
    apply_due_actions(self);
}

// Leaves the last write to each input that has happened, as an action before the first scan.
static void keep_last_inputs(session *self, int happened) {
    action *items = self->actions.items;
    int kept = 0;
    for (int i = 0; i < happened; i++) {
        action item = items[i];
        if (item.kind != ACTION_WRITE ||
            probe_role(program_of(self), item.target.probe.value) != IR_INPUT)
            continue;
        int same = 0;
        while (same < kept && items[same].target.name != item.target.name)
            same++;
        if (same < kept)
            memmove(items + same, items + same + 1, (size_t)(--kept - same) * sizeof *items);
        item.scan = 0;
        items[kept++] = item;
    }
    self->actions.count = kept;
}

void session_reset(session *self, bool keep_inputs) {
    keep_last_inputs(self, keep_inputs ? self->now->next_action : 0);
    self->until = 0;
    session_rewind(self);
    session_look_at_conditions(self);
}

void session_load(session *self, const action_list *script) {
    self->actions.count = 0;
    for (int i = 0; i < script->count; i++)
        PUSH(self->probes->memory, &self->actions, script->items[i]);
    session_rewind(self);
}

void session_set_breakpoints(session *self, const breakpoint *items, int count) {
    memcpy(self->breakpoints, items, (size_t)count * sizeof *items);
    self->breakpoint_count = count;
    self->hit = NONE;
    session_look_at_conditions(self);
}

// False if this program has no such operand or event.
static bool take_action(session *self, arena *scratch, action item) {
    const ir_event *event = machine_find_event(program_of(self), item.target.name);
    if (item.kind == ACTION_EVENT
            ? !event
            : probe_keep(self->probes, scratch, item.target.name, &item.target) ||
                  !probe_accepts(item.target.probe.value, item.value))
        return false;
    item.target.name = item.kind == ACTION_EVENT ? event->name : item.target.name;
    PUSH(self->probes->memory, &self->actions, item);
    return true;
}

// Not after a stop, which points into the old program. The history is not taken.
static bool take_state(session *self, const session *other, arena *scratch) {
    if (other->now->controller.stop.code || self->actions.count != other->actions.count ||
        !ir_same_logic(program_of(self), program_of(other)))
        return false;
    moment_copy(self->now, other->now);
    for (force *item = self->now->forces.items;
         item < self->now->forces.items + self->now->forces.count; item++) {
        named_probe kept = {0};
        probe_keep(self->probes, scratch, item->name, &kept);
        item->probe = kept.probe.value;
    }
    history_restart(self->past, self->now);
    self->position = other->position;
    return true;
}

bool session_follow(session *self, const session *other, arena *scratch, double seconds) {
    double deadline = wall_clock() + seconds;
    int happened = 0;
    for (int i = 0; i < other->actions.count; i++)
        if (take_action(self, scratch, other->actions.items[i]) &&
            other->actions.items[i].scan <= acting_scan(other))
            happened++;
    self->lost_actions = other->actions.count - self->actions.count;
    self->speed = other->speed;
    if (other->is_running && !other->until)
        session_run(self, other->speed);
    apply_due_actions(self);
    while (self->now->done < acting_scan(other) && wall_clock() < deadline)
        session_scan(self);
    if (self->now->done == acting_scan(other) || take_state(self, other, scratch))
        return true;
    keep_last_inputs(self, happened);
    for (int i = 0; i < other->now->forces.count; i++)
        take_action(self, scratch,
                    (action){ACTION_FORCE,
                             {other->now->forces.items[i].name},
                             .value = other->now->forces.items[i].value});
    session_rewind(self);
    return false;
}
