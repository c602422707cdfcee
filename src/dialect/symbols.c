#include "dialect/symbols.h"

enum { SYMBOL_LENGTH_LIMIT = 100 };

static bool is_free_name(translation *job, span at, const ir_symbol *symbol) {
    const ir_program *program = job->program;
    if (span_length(at) > SYMBOL_LENGTH_LIMIT)
        return report_error(job->found, at, "limit", "a symbol has at most %d bytes",
                            SYMBOL_LENGTH_LIMIT);
    int operand = ir_find_operand(program, job->memory, symbol->name);
    if (operand != NONE && operand != symbol->signal) {
        report_error(job->found, at, "symbol", "`%s` is the name of the operand %s", symbol->name,
                     ir_signal_at(program, operand)->name);
        suggest(job->found, "choose another symbol");
        return false;
    }
    const ir_symbol *earlier = ir_find_symbol(program, job->memory, symbol->name);
    if (!earlier || ir_same(earlier->value, symbol->value))
        return true;
    report_error(job->found, at, "symbol", "`%s` already names %s, in %s", symbol->name,
                 ir_signal_at(program, earlier->signal)->name,
                 span_place(job->memory, earlier->at, at));
    suggest(job->found, "give each operand a symbol of its own");
    return false;
}

void symbols_define(translation *job, ir_symbol symbol) {
    if (is_free_name(job, symbol.at, &symbol))
        ir_add_symbol(job->program, symbol);
}

// '@symbol' operand '=' name [ '"' comment '"' ]
static void read_symbol(translation *job, cursor in) {
    ir_probe probe;
    span subject;
    span name;
    if (!take_directive_subject(job, &in, &probe, &subject))
        return;
    if (!take_name(&in, &name)) {
        report_expected(job->found, &in, "a symbol: a letter, then letters, digits or `_`");
        return;
    }
    ir_symbol symbol = {span_copy(job->memory, name), NULL, probe.signal, probe.value, name};
    take_quoted(&in, job->memory, &symbol.comment);
    if (!cursor_at_line_end(&in)) {
        report_expected(job->found, &in, "a comment in quotes or the end of the line");
        suggest(job->found, "a symbol has only letters, digits and `_`");
        return;
    }
    symbols_define(job, symbol);
}

// '@symbols' '"' path '"'
static void read_table_named(translation *job, cursor in) {
    const char *path = NULL;
    const source *file = NULL;
    span at = cursor_token(&in);
    if (!take_quoted(&in, job->memory, &path))
        path = span_copy(job->memory, take_until(&in, ""));
    path = path_beside(job->memory, in.file->path, path);
    const char *failure = source_read_from(job->files, job->memory, path, &file);
    if (failure)
        report_error(job->found, at, "file", "cannot read %s: %s", path, failure);
    else if (expect_line_end(job->found, &in))
        symbols_read_table(job, file);
}

void symbols_read_directives(translation *job) {
    for (int i = 0; i < job->directives.count && !diagnostics_are_full(job->found); i++) {
        const directive *item = &job->directives.items[i];
        if (span_is(item->name, "symbol"))
            read_symbol(job, item->arguments);
        else if (span_is(item->name, "symbols"))
            read_table_named(job, item->arguments);
    }
}

static bool refuse_pair(translation *job, span name, int signal, const ir_symbol *other) {
    const char *here = ir_signal_at(job->program, signal)->name;
    const char *place = span_place(job->memory, other->at, name);
    if (other->signal == signal)
        report_error(job->found, name, "symbol", "%s is called %s in %s, but %s here", here,
                     other->name, place, quote(job->found, name));
    else
        report_error(job->found, name, "symbol", "%s names %s in %s, but stands beside %s here",
                     other->name, ir_signal_at(job->program, other->signal)->name, place, here);
    suggest(job->found, "a symbol or an address is misread; compare both lines with the printout");
    return false;
}

bool symbols_pair(translation *job, span name, int signal, span long_text) {
    ir_program *program = job->program;
    ir_symbol symbol = {span_copy(job->memory, name), NULL, signal,
                        ir_load(program, signal),     name, true};
    const ir_symbol *known = ir_find_symbol(program, job->memory, symbol.name);
    const char *other_name = ir_signal_at(program, signal)->symbol;
    const ir_symbol *other = other_name ? ir_find_symbol(program, job->memory, other_name) : NULL;
    if (known && known->signal != signal)
        return refuse_pair(job, name, signal, known);
    if (!known && other && other->is_printed)
        return refuse_pair(job, name, signal, other);
    if (job->trial_of.file ||
        (known && (known->comment || !known->is_printed || !span_length(long_text))))
        return true;
    if (span_length(long_text))
        symbol.comment = printout_squeezed(job->memory, long_text);
    if (!is_free_name(job, name, &symbol))
        return false;
    ir_add_symbol(program, symbol);
    return true;
}

void symbols_pair_remark(translation *job, const printout *sheet, int signal) {
    int before = job->program->symbols.count;
    if (!sheet->symbol.file || signal == NONE ||
        !symbols_pair(job, sheet->symbol, signal, sheet->long_text) || !job->tidy ||
        job->program->symbols.count == before)
        return;
    const ir_symbol *symbol = &LAST(&job->program->symbols);
    const char *comment = symbol->comment ? quoted_text(job->memory, symbol->comment) : "";
    PUSH(job->memory, &job->tidy->preamble,
         arena_format(job->memory, "@symbol %s = %s%s%s", ir_signal_at(job->program, signal)->name,
                      symbol->name, *comment ? " " : "", comment));
}
