#include "debug/session.h"

#include "base/process.h"
#include "engine/access.h"
#include "ir/expr.h"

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

// Returns a breakpoint whose condition has come true, or NONE.
static int look_at_conditions(session *self) {
    int hit = NONE;
    for (int i = self->breakpoint_count - 1; i >= 0; i--) {
        breakpoint *item = &self->breakpoints[i];
        if (item->sentences || !item->condition)
            continue;
        bool is_true = machine_read(&self->now->controller, item->condition);
        hit = is_true && !item->was_true ? i : hit;
        item->was_true = is_true;
    }
    return hit;
}

static int run_scan(session *self) {
    moment_scan(self->now);
    history_add(self->past, self->now, self->now->controller.now);
    self->position = BETWEEN_SCANS;
    int hit = look_at_conditions(self);
    apply_due_actions(self);
    return hit;
}

// The next scan, up to `position`.
static scene scene_ahead(const session *self, int64_t position) {
    return (scene){self->spare, self->now, next_time(self), position};
}

scene session_scene(session *self, int *sentence) {
    moment_copy(self->spare, self->now);
    *sentence = NONE;
    if (self->position != BETWEEN_SCANS) {
        scene shown = scene_ahead(self, self->position);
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
        run_scan(self);
    if (self->now->unseen) // what was done during a halt in that scan
        run_scan(self);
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

static void rewind_run(session *self) {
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
    rewind_run(self);
    look_at_conditions(self);
}

void session_load(session *self, const action_list *script) {
    self->actions.count = 0;
    for (int i = 0; i < script->count; i++)
        PUSH(self->probes->memory, &self->actions, script->items[i]);
    rewind_run(self);
}

void session_set_breakpoints(session *self, const breakpoint *items, int count) {
    memcpy(self->breakpoints, items, (size_t)count * sizeof *items);
    self->breakpoint_count = count;
    self->hit = NONE;
    look_at_conditions(self);
}

bool session_follow(session *self, const session *other, arena *scratch, double seconds) {
    double deadline = wall_clock() + seconds;
    for (int i = 0; i < other->now->next_action; i++) {
        action item = other->actions.items[i];
        const ir_event *event = machine_find_event(program_of(self), item.target.name);
        if (item.kind == ACTION_EVENT
                ? !event
                : probe_keep(self->probes, scratch, item.target.name, &item.target) ||
                      !probe_accepts(item.target.probe.value, item.value))
            continue;
        item.target.name = item.kind == ACTION_EVENT ? event->name : item.target.name;
        PUSH(self->probes->memory, &self->actions, item);
    }
    self->speed = other->speed;
    if (other->is_running && !other->until)
        session_run(self, other->speed);
    apply_due_actions(self);
    while (self->now->done < other->now->done && wall_clock() < deadline)
        run_scan(self);
    if (self->now->done == other->now->done)
        return true;
    keep_last_inputs(self, self->actions.count);
    rewind_run(self);
    return false;
}

void session_run(session *self, double speed) {
    self->is_running = true;
    self->speed = speed;
    self->until = 0;
    self->hit = NONE;
    self->paced_at = wall_clock();
    self->owed = 0;
    look_at_conditions(self);
}

void session_pause(session *self) {
    self->is_running = false;
    self->until = 0;
    self->hit = NONE;
}

// What lies before the history is reached from the start.
void session_seek(session *self, int64_t scans) {
    session_pause(self);
    self->position = BETWEEN_SCANS;
    while (self->now->done > scans && history_drop(self->past, self->now)) {
    }
    if (self->now->done > scans)
        rewind_run(self);
    self->is_running = self->now->done < scans;
    self->until = self->is_running ? scans : 0;
}

bool session_step_scan(session *self, bool back) {
    session_pause(self);
    if (back && self->now->done == 0 && self->position == BETWEEN_SCANS)
        return false;
    if (back)
        session_seek(self, self->now->done - (self->position == BETWEEN_SCANS));
    else if (self->now->controller.stop.code)
        return false;
    else
        run_scan(self);
    return true;
}

typedef struct {
    const session *owner;
    int64_t after; // only an entry behind this position counts
    int64_t found;
    int hit;
} search;

static bool find_next_entry(void *context, const replay *at) {
    search *self = context;
    self->found = at->enters && at->position > self->after ? at->position : BETWEEN_SCANS;
    return self->found == BETWEEN_SCANS;
}

static bool find_last_entry(void *context, const replay *at) {
    search *self = context;
    self->found = at->enters ? at->position : self->found;
    return true;
}

static bool find_breakpoint(void *context, const replay *at) {
    search *self = context;
    for (int i = 0; at->enters && at->position > self->after && i < self->owner->breakpoint_count;
         i++) {
        const breakpoint *item = &self->owner->breakpoints[i];
        if (item->sentences && item->sentences[at->stmt->sentence] &&
            (!item->condition || machine_read(at->shadow, item->condition))) {
            self->found = at->position;
            self->hit = i;
            return false;
        }
    }
    return true;
}

static search look_ahead(const session *self, replay_visitor visit, int64_t limit) {
    search job = {self, self->position, BETWEEN_SCANS, NONE};
    scene next = scene_ahead(self, limit);
    replay_run(self->tracer, &next, visit, &job);
    return job;
}

bool session_step_sentence(session *self, bool back) {
    session_pause(self);
    if (back && self->position != BETWEEN_SCANS) {
        self->position = look_ahead(self, find_last_entry, self->position).found;
        return true;
    }
    if (back) {
        if (!session_step_scan(self, true))
            return false;
        self->position =
            self->until ? BETWEEN_SCANS : look_ahead(self, find_last_entry, WHOLE_SCAN).found;
        return true;
    }
    if (self->now->controller.stop.code)
        return false;
    if ((self->position = look_ahead(self, find_next_entry, WHOLE_SCAN).found) == BETWEEN_SCANS)
        run_scan(self);
    return true;
}

// One scan, unless a breakpoint comes first.
static void run_to_breakpoint(session *self) {
    bool has_lines = false;
    for (int i = 0; i < self->breakpoint_count && !self->until; i++)
        has_lines |= self->breakpoints[i].sentences != NULL;
    search found =
        has_lines ? look_ahead(self, find_breakpoint, WHOLE_SCAN) : (search){.hit = NONE};
    if (found.hit != NONE)
        self->position = found.found;
    else
        found.hit = run_scan(self);
    if (self->until ? self->now->done >= self->until : found.hit != NONE) {
        found.hit = self->until ? NONE : found.hit;
        session_pause(self);
        self->hit = found.hit;
    }
}

// Time that it cannot keep up with is not made up for.
bool session_advance(session *self, double seconds) {
    double now = wall_clock();
    double cycle = (double)program_of(self)->cycle / 1e6;
    double passed = now - self->paced_at < 0.25 ? now - self->paced_at : 0.25;
    bool hurries = self->until || self->speed == 0;
    self->owed += passed * self->speed;
    self->paced_at = now;
    for (; self->is_running && (hurries || self->owed >= cycle); self->owed -= cycle) {
        if ((self->now->controller.stop.code && !self->until) || next_time(self) > LONGEST_TIME) {
            session_pause(self);
        } else if (wall_clock() > now + seconds) {
            self->owed = 0;
            return true;
        } else {
            run_to_breakpoint(self);
        }
    }
    return false;
}
