// Runs solvers side by side: a bounded search in which time can jump, and two that can prove.
#include "base/buffer.h"
#include "base/escape.h"
#include "base/process.h"
#include "ir/expr.h"
#include "ir/signals.h"
#include "verify/model.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

enum { FIRST_ROUNDS = 4, MOST_ROUNDS = 256, NAMES_SHOWN = 60 };

enum { FIRST_PROVER, SEARCH, SECOND_PROVER, SOLVERS };

// Merging equal signals is what proves two programs equal, but it takes long over arithmetic that
// an interlock does not depend on. So the likelier way gets a head start.
static const char *commands_for(const question *asked, int index) {
    return index == SEARCH ? "scleanup; bmc3"
           : (index == FIRST_PROVER) == !asked->programs[1]
               ? "scleanup; pdr"
               : "scleanup; scorr; fraig; dc2; scorr; pdr";
}

void question_add_free_inputs(arena *memory, question *self) {
    for (int side = 0; side < 2 && self->programs[side]; side++) {
        ir_program view = *self->programs[side];
        view.memory = memory;
        ir_footprint touched = ir_footprint_of(memory, &view, false);
        ir_footprint taken = ir_footprint_empty(memory, &view);
        for (int i = 0; i < self->inputs.count; i++)
            if (self->inputs.items[i].value[side])
                ir_footprint_read(&taken, self->inputs.items[i].value[side]);
        for (int i = 0; side == 0 && i < self->assumptions.count; i++)
            ir_footprint_read(&touched, self->assumptions.items[i]);
        if (side == 0 && self->forbidden)
            ir_footprint_read(&touched, self->forbidden);
        for (int i = 0; i < view.signals.count; i++) {
            const ir_signal *signal = ir_signal_at(&view, i);
            counterparts input = {0};
            if (!question_is_free(signal, touched.is_written[i]) || !touched.is_read[i] ||
                taken.is_read[i])
                continue;
            input.value[side] = ir_load(&view, i);
            input.name[side] = signal->name;
            PUSH(memory, &self->inputs, input);
        }
    }
}

const char *question_inputs_text(arena *memory, const question *self) {
    buffer text = {.memory = memory};
    for (int i = 0; i < self->inputs.count && i < NAMES_SHOWN; i++) {
        const counterparts *input = &self->inputs.items[i];
        int side = !input->value[0];
        const char *symbol =
            input->value[side]->cells == 1
                ? ir_signal_at(self->programs[side], input->value[side]->subject)->symbol
                : NULL;
        buffer_format(&text, "%s%s", i ? ", " : "", symbol ? symbol : input->name[side]);
    }
    if (self->inputs.count > NAMES_SHOWN)
        buffer_format(&text, " and %d more", self->inputs.count - NAMES_SHOWN);
    return self->inputs.count ? buffer_text(&text) : "none";
}

bool answer_uses(const question *asked, const answer *self, int input) {
    const counterparts *pair = &asked->inputs.items[input];
    bool uses = pair->is_forced;
    for (int i = 0; i < self->rows.count; i++)
        uses |= self->rows.items[i].values[input] != 0;
    for (int side = 0; side < 2; side++)
        for (int i = 0; pair->value[side] && i < pair->value[side]->cells; i++)
            uses |=
                ir_signal_at(asked->programs[side], pair->value[side]->subject + i)->initial != 0;
    return uses;
}

// It has at least one column, since a stimulus needs that.
void answer_write_stimulus(const question *asked, const answer *self, int side, FILE *out) {
    for (int row = NONE; row < self->rows.count; row++) {
        fputs(row == NONE
                  ? "time_ms"
                  : duration_in(self->rows.items[row].scan * asked->programs[0]->cycle, MILLISECOND)
                        .text,
              out);
        for (int i = 0, columns = 0; i < asked->inputs.count; i++) {
            const ir_expr *load = asked->inputs.items[i].value[side];
            if (!load || (!answer_uses(asked, self, i) && (columns || i < asked->inputs.count - 1)))
                continue;
            columns++;
            fputc(',', out);
            if (row == NONE)
                write_csv_field(out, asked->inputs.items[i].name[side]);
            else
                fprintf(out, "%" PRId64, ir_wrap(load->type, self->rows.items[row].values[i]));
        }
        fputc('\n', out);
    }
}

typedef struct {
    arena memory;
    const question *asked;
    const char *folder, *path;
    double deadline;
    int rounds;
    bool ignores_loops; // it only looks for a violation before any loop is cut short
    solver solvers[SOLVERS];
    answer result;
    bool overflows;
    span overflow_at;
} attempt;

static void start_solver(attempt *self, int index, const model *subject) {
    bool is_whole = index != SEARCH && !self->ignores_loops;
    self->solvers[index] = (solver){
        subject, is_whole ? aig_or(subject->graph, subject->bad, subject->overflow) : subject->bad,
        .stem = arena_format(&self->memory, "%s/%d", self->folder, index)};
    if ((self->result.reason =
             solver_start(&self->solvers[index], self->path, commands_for(self->asked, index))))
        self->result.kind = VERDICT_REFUSED;
}

// Returns whether any still runs.
static bool poll_solvers(attempt *self) {
    bool runs = false;
    for (int i = 0; i < SOLVERS && self->result.kind == VERDICT_UNDECIDED; i++) {
        solver_state state =
            self->solvers[i].process ? solver_poll(&self->solvers[i]) : SOLVER_GAVE_UP;
        runs |= state == SOLVER_RUNS;
        if (state == SOLVER_PROVED && i != SEARCH)
            self->result.kind = VERDICT_PROVED;
        if (state == SOLVER_FOUND &&
            witness_replay(self->asked, &self->solvers[i], self->deadline + 5, &self->result,
                           &self->overflows))
            self->result.kind = VERDICT_VIOLATED;
    }
    return runs;
}

static void try_to_answer(void *context) {
    attempt *self = context;
    const model *exact = model_build(&self->memory, self->asked, self->rounds, NULL);
    self->overflow_at = exact->sides[!exact->sides[0].overflow].overflow_at;
    if ((self->result.reason = exact->refusal))
        return;
    start_solver(self, FIRST_PROVER, exact);
    const model *jumping = model_build(&self->memory, self->asked, self->rounds, exact);
    if (!self->result.reason)
        start_solver(self, SEARCH, jumping ? jumping : exact);
    double head_start = wall_clock() + 1;
    for (useconds_t pause = 200; !self->result.reason; pause += pause < 10000 ? pause / 8 : 0) {
        bool runs = poll_solvers(self);
        if (self->result.kind != VERDICT_UNDECIDED || self->overflows)
            return;
        if (wall_clock() > self->deadline)
            self->result.reason =
                "neither a proof nor a violation was found in time; --timeout gives more";
        else if (!self->solvers[SECOND_PROVER].stem && (!runs || wall_clock() > head_start))
            start_solver(self, SECOND_PROVER, exact);
        else if (!runs)
            self->result.reason = "the solver gave no answer that the interpreter confirms";
        usleep(pause);
    }
}

static answer kept(arena *memory, const question *asked, const answer *found) {
    answer copy = {found->kind, found->reason ? arena_format(memory, "%s", found->reason) : NULL,
                   .output = found->output, .values = {found->values[0], found->values[1]}};
    size_t size = sizeof(int64_t) * (size_t)asked->inputs.count;
    for (int i = 0; found->kind == VERDICT_VIOLATED && i < found->rows.count; i++)
        PUSH(memory, &copy.rows,
             (input_row){found->rows.items[i].scan,
                         memcpy(arena_alloc(memory, size + 1), found->rows.items[i].values, size)});
    return copy;
}

// Loops are written out for more and more rounds, until none can need more.
static answer settle(arena *memory, attempt plan) {
    for (plan.rounds = FIRST_ROUNDS;;) {
        attempt self = plan;
        self.result = (answer){VERDICT_UNDECIDED, .output = NONE};
        if (!arena_guard(&self.memory, try_to_answer, &self))
            self.result =
                (answer){VERDICT_UNDECIDED, .reason = "the circuit is too large for the memory"};
        for (int i = 0; i < SOLVERS; i++)
            solver_end(&self.solvers[i]);
        answer result = kept(memory, plan.asked, &self.result);
        arena_release(&self.memory);
        if (plan.ignores_loops && result.kind != VERDICT_VIOLATED)
            return (answer){
                VERDICT_UNDECIDED,
                .reason = arena_format(memory,
                                       "the loop in line %d can run more than %d rounds, and no "
                                       "violation was found short of that",
                                       self.overflow_at.file ? span_line(self.overflow_at) : 0,
                                       MOST_ROUNDS)};
        if (!self.overflows || result.kind != VERDICT_UNDECIDED)
            return result;
        plan.ignores_loops = plan.rounds == MOST_ROUNDS;
        plan.rounds *= plan.ignores_loops ? 1 : 4;
    }
}

// ABC splits its commands at blanks and semicolons, so the folder's name must have none.
answer question_answer(arena *memory, const question *self) {
    attempt plan = {.asked = self, .deadline = wall_clock() + self->seconds};
    const char *failure = solver_find(memory, &plan.path);
    if (!failure)
        failure = folder_make_temporary(memory, &plan.folder);
    if (failure || !plan.folder)
        return (answer){VERDICT_REFUSED, .reason = failure};
    answer result = settle(memory, plan);
    if (result.kind == VERDICT_PROVED && self->assumptions.count > 0) {
        ir_program view = *self->programs[0];
        view.memory = memory;
        question anything = {
            {self->programs[0]}, .forbidden = ir_bit(&view, true), .seconds = self->seconds};
        for (int i = 0; i < self->assumptions.count; i++)
            PUSH(memory, &anything.assumptions, self->assumptions.items[i]);
        for (int i = 0; i < self->inputs.count; i++)
            if (self->inputs.items[i].value[0])
                PUSH(memory, &anything.inputs, (counterparts){{self->inputs.items[i].value[0]}});
        plan.asked = &anything;
        if (settle(memory, plan).kind == VERDICT_PROVED)
            result =
                (answer){VERDICT_REFUSED, .reason = "the assumptions cannot all hold in the first "
                                                    "scan, so they would prove anything"};
    }
    rmdir(plan.folder);
    return result;
}

const char *answer_difference(arena *memory, const question *asked, const answer *found) {
    const counterparts *pair = &asked->outputs.items[found->output];
    return arena_format(memory, "at %s, %s is %" PRId64 " in %s, but %s is %" PRId64 " in %s",
                        duration_text(LAST(&found->rows).scan * asked->programs[0]->cycle).text,
                        ir_is_plain_load(pair->value[0])
                            ? ir_describe(asked->programs[0], memory, pair->value[0]->subject)
                            : pair->name[0],
                        found->values[0], path_name(asked->programs[0]->path), pair->name[1],
                        found->values[1], path_name(asked->programs[1]->path));
}
