// Runs bytecode. This is the reference for every other engine.
#include "engine/access.h"
#include "engine/bytecode.h"

static void note_write(machine *self, const ir_stmt *stmt, int first, int count) {
    for (int i = 0; self->observed && first != NONE && i < count; i++)
        self->observed->writes[first + i] = (last_write){stmt, self->now};
}

static int64_t index_of(const machine *self, const ir_expr *load) {
    return load->arg[0] ? machine_read(self, load->arg[0]) : 0;
}

static void store(machine *self, const ir_stmt *stmt, int64_t value) {
    int first = machine_store(self, stmt->target, index_of(self, stmt->target), value);
    note_write(self, stmt, first, stmt->target->cells);
}

static void copy(machine *self, const ir_stmt *stmt) {
    int64_t to = index_of(self, stmt->target);
    int64_t from = index_of(self, stmt->value);
    if (to < 0 || to > stmt->target->value || from < 0 || from > stmt->value->value)
        return;
    int first = stmt->target->subject + (int)to;
    memmove(self->state + ir_signal_at(self->program, first)->offset,
            self->state + ir_signal_at(self->program, stmt->value->subject + (int)from)->offset,
            (size_t)(stmt->amount * ir_types[stmt->target->type].bytes));
    note_write(self, stmt, first, (int)stmt->amount);
}

static void drive(machine *self, const ir_stmt *stmt, bool input, int64_t preset) {
    const ir_timer *timer = &self->program->timers.items[stmt->subject];
    self->state[ir_signal_at(self->program, timer->output)->offset] =
        timer_run(machine_timer(self, stmt->subject), self->now, stmt->timer_kind, input, preset,
                  stmt->amount, timer->live_preset);
    note_write(self, stmt, timer->output, 1);
}

static void carry_out(machine *self, const ir_stmt *stmt, int64_t value) {
    switch (stmt->kind) {
    case IR_ASSIGN:
        store(self, stmt, value);
        break;
    case IR_SET:
    case IR_RESET:
        if (value)
            store(self, stmt, stmt->kind == IR_SET);
        break;
    case IR_COPY:
        copy(self, stmt);
        break;
    case IR_CLEAR:
        machine_clear(self, (ir_memory)stmt->subject);
        break;
    case IR_RESTART:
        machine_restart(self, (ir_memory)stmt->subject);
        break;
    case IR_HALT:
        timer_halt(machine_timer(self, stmt->subject), self->now, value);
        break;
    case IR_RETIME:
        timer_retime(machine_timer(self, stmt->subject), self->now, value * stmt->amount);
        break;
    default:
        machine_halt_by(self, stmt, false);
        break;
    }
}

static void run_gates(uint8_t *state, const gate *item, int count) {
    for (const gate *end = item + count; item < end; item++) {
        const int32_t *in = item->inputs;
        unsigned row = (state[in[0]] + 2U * state[in[1]]) +
                       4U * (state[in[2]] + 2U * state[in[3]]) +
                       16U * (state[in[4]] + 2U * state[in[5]]);
        state[item->output] = item->table >> row & 1;
    }
}

typedef struct {
    int64_t scan, routine;
} budget;

static bool charge(machine *self, budget *left, const ir_stmt *stmt) {
    left->scan -= stmt->amount;
    left->routine -= stmt->kind == IR_CONTINUE ? stmt->amount : 0;
    if (left->scan >= 0 && left->routine >= 0)
        return true;
    machine_halt_by(self, stmt, left->scan >= 0);
    return false;
}

typedef struct {
    const instruction *resume;
    int64_t routine_budget;
} frame;

// One function, so that the position stays in a register.
// NOLINTBEGIN(readability-function-size,clang-analyzer-core.*): the validator vouches for the
// frames
void bytecode_run(machine *self, int routine) {
    frame frames[IR_CALL_LIMIT];
    int depth = 0;
    budget left = {self->program->scan_budget, self->program->routine_budget};
    uint8_t *state = self->state;
    int64_t *r = self->code->registers.items;
    const instruction *code = self->code->list.items;
    for (const instruction *next = code + self->code->entries[routine];;) {
        const instruction *now = next++;
        const int32_t to = now->to;
        const int32_t a = now->a;
        const int32_t b = now->b;
        // clang-format off
        switch (now->op) {
        case BC_GATES:      run_gates(state, self->code->gates.items + a, b); break;
        case BC_LOAD_BYTE:  r[to] = state[a]; break;
        case BC_LOAD_PAIR:  r[to] = state[a] | state[a + 1] << 8; break;
        case BC_LOAD_CELL:  r[to] = cell_load(state + a, (ir_type)b); break;
        case BC_LOAD:       r[to] = machine_load(self, now->expr, r[a]); break;
        case BC_READ:       r[to] = machine_read(self, now->expr); break;
        case BC_STORE_BYTE: state[to] = (uint8_t)r[a]; break;
        case BC_STORE_PAIR: state[to] = (uint8_t)r[a]; state[to + 1] = (uint8_t)(r[a] >> 8); break;
        case BC_STORE_CELL: cell_store(state + to, (ir_type)b, r[a]); break;
        case BC_AND:        r[to] = r[a] & r[b]; break;
        case BC_OR:         r[to] = r[a] | r[b]; break;
        case BC_XOR:        r[to] = r[a] ^ r[b]; break;
        case BC_ADD:        r[to] = (r[a] + r[b]) & now->mask; break;
        case BC_SUB:        r[to] = (r[a] - r[b]) & now->mask; break;
        case BC_MUL:        r[to] = (int64_t)((uint64_t)r[a] * (uint64_t)r[b]) & now->mask; break;
        case BC_SHL:        r[to] = (r[a] << r[b]) & now->mask; break;
        case BC_SHR:        r[to] = (r[a] >> r[b]) & now->mask; break;
        case BC_EQ:         r[to] = r[a] == r[b]; break;
        case BC_NE:         r[to] = r[a] != r[b]; break;
        case BC_LT:         r[to] = r[a] < r[b]; break;
        case BC_LE:         r[to] = r[a] <= r[b]; break;
        case BC_SELECT:     r[to] = r[a] ? r[b] : r[now->mask]; break;
        case BC_APPLY:      r[to] = ir_apply(now->expr->op, now->expr->type, r[a], r[b], 0); break;
        case BC_JUMP:       next = code + to; break;
        case BC_JUMP_IF_0:  next = r[a] ? next : code + to; break;
        case BC_DRIVE:      drive(self, now->stmt, r[a], r[b]); break;
        case BC_END:        return;
        // clang-format on
        case BC_REPEAT:
            if (!charge(self, &left, now->stmt))
                return;
            next = code + to;
            break;
        case BC_CALL:
            if (!charge(self, &left, now->stmt))
                return;
            frames[depth++] = (frame){next, left.routine};
            left.routine = self->program->routine_budget;
            next = code + self->code->entries[now->stmt->subject];
            break;
        case BC_RETURN:
            if (depth == 0)
                return;
            next = frames[--depth].resume;
            left.routine = frames[depth].routine_budget;
            break;
        case BC_EFFECT:
            carry_out(self, now->stmt, r[a]);
            if (self->stop.code)
                return;
            break;
        case BC_TRACE:
            if (!self->tracer->visit(self->tracer, now->stmt, to))
                return;
            break;
        case BC_NOTE_RUN:
            self->observed->sentences[to] |= SENTENCE_RAN;
            break;
        case BC_NOTE_RESULT:
            self->observed->sentences[to] |= r[a] ? SENTENCE_WAS_1 : SENTENCE_WAS_0;
            break;
        }
    }
}
// NOLINTEND(readability-function-size,clang-analyzer-core.*)
