// The export to Structured Text, read back by the dialect `st`, does what the original does.
#include "export/iec/project.h"
#include "ir/expr.h"
#include "support/cases.h"

#include <stdlib.h>

enum { RANDOM_PROGRAMS = 60, POWER_CUT = 200 };

typedef struct {
    const char *name;
    const ir_expr *values[2];
} pair;

typedef VEC(pair) pairs;

static const char *exported(const ir_program *program) {
    return iec_text_of(test_memory(), program).bytes;
}

static void add_pair(pairs *list, machine *const *both, const char *name) {
    pair item = {name};
    for (int i = 0; i < 2; i++) {
        ir_probe probe;
        const char *failure = ir_resolve(both[i]->program, test_memory(), name, &probe);
        if (failure)
            fail_msg("%s", failure);
        item.values[i] = probe.value;
    }
    PUSH(test_memory(), list, item);
}

static pairs pairs_of(machine *const *both) {
    const ir_program *program = both[0]->program;
    pairs list = {0};
    for (int i = 0; i < program->signals.count; i++) {
        const ir_signal *signal = ir_signal_at(program, i);
        if (signal->role >= IR_HIDDEN || !(signal->is_read || signal->is_written))
            continue;
        add_pair(&list, both, signal->name);
        if (signal->word)
            add_pair(&list, both, arena_format(test_memory(), "%s:W", signal->name));
    }
    for (int i = 0; i < program->symbols.count; i++)
        add_pair(&list, both, program->symbols.items[i].name);
    return list;
}

static void copy_cell(machine *const *both, int cell) {
    const ir_signal *from = ir_signal_at(both[0]->program, cell);
    for (int i = 0; i < both[1]->program->signals.count; i++) {
        const ir_signal *to = ir_signal_at(both[1]->program, i);
        if (strcmp(to->name, from->name) == 0) {
            cell_store(both[1]->state + to->offset, to->type,
                       cell_load(both[0]->state + from->offset, from->type));
            return;
        }
    }
}

static void try_case(const test_case *item) {
    const char *text = exported(item->program);
    machine *both[] = {machine_create(test_memory(), item->program, false),
                       machine_create(test_memory(), load_text("a.st", text), false)};
    assert_int_equal(both[1]->program->cycle, item->program->cycle);
    pairs list = pairs_of(both);
    for (int scan = 0; scan < item->scans; scan++) {
        int_vec changed = apply_writes(item, both[0], scan);
        for (int i = 0; i < changed.count; i++)
            copy_cell(both, changed.items[i]);
        for (int i = 0; i < 2; i++) {
            if (scan == POWER_CUT)
                machine_raise(both[i], machine_find_event(both[i]->program, "power cycle"));
            machine_scan(both[i], scan * item->program->cycle);
        }
        assert_int_equal(!both[0]->stop.code, !both[1]->stop.code);
        for (int i = 0; i < list.count; i++) {
            long long old = machine_read(both[0], list.items[i].values[0]);
            long long new = machine_read(both[1], list.items[i].values[1]);
            if (old != new) {
                fprintf(stderr, "%s\n%s\n", item->name, text);
                fail_msg("scan %d: %s is %lld, not %lld", scan, list.items[i].name, new, old);
            }
        }
    }
}

static void exports_behave_like_their_originals(void **state) {
    const char *wanted = getenv("ZYKLUS_RANDOM_PROGRAMS");
    print_message("%d programs agree\n",
                  each_case(wanted ? (int)strtol(wanted, NULL, 10) : RANDOM_PROGRAMS, try_case));
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(exports_behave_like_their_originals)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
