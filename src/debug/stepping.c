// Moves a session through time: at a speed, to a breakpoint, or by steps.
#include "base/process.h"
#include "debug/session.h"
#include "engine/access.h"

void session_run(session *self, double speed) {
    self->is_running = true;
    self->speed = speed;
    self->until = 0;
    self->hit = NONE;
    self->paced_at = wall_clock();
    self->owed = 0;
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
        session_rewind(self);
    session_look_at_conditions(self);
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
        session_scan(self);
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
    scene next = session_scene_ahead(self, limit);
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
        session_scan(self);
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
        found.hit = session_scan(self);
    if (self->until ? self->now->done >= self->until : found.hit != NONE) {
        found.hit = self->until ? NONE : found.hit;
        session_pause(self);
        self->hit = found.hit;
    }
}

// Time that it cannot keep up with is not made up for.
bool session_advance(session *self, double seconds) {
    double now = wall_clock();
    double cycle = (double)self->probes->program->cycle / 1e6;
    double passed = now - self->paced_at < 0.25 ? now - self->paced_at : 0.25;
    bool hurries = self->until || self->speed == 0;
    self->owed += passed * self->speed;
    self->paced_at = now;
    for (; self->is_running && (hurries || self->owed >= cycle); self->owed -= cycle) {
        if ((self->now->controller.stop.code && !self->until) ||
            self->now->controller.now > LONGEST_TIME) {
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
