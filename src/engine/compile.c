// Statements become instructions.
#include "engine/compiler.h"
#include "ir/expr.h"

int compiler_emit(compiler *self, instruction item) {
    PUSH(self->memory, &self->code->list, item);
    return self->code->list.count - 1;
}

static int emit_simple(compiler *self, opcode op, int to, int a) {
    return compiler_emit(self, (instruction){op, to, .a = a});
}

static int landing(compiler *self) {
    return self->landing = self->code->list.count;
}

static void land_here(compiler *self, int jump) {
    self->code->list.items[jump].to = landing(self);
}

// The result of a sentence is the first bit that it computes.
static int compile_result(compiler *self, const ir_stmt *stmt) {
    int value = compile_value(self, stmt->value);
    if (!self->observe || stmt->sentence == NONE || stmt->value->type != IR_BIT ||
        stmt->value->op == IR_CONST || self->has_result[stmt->sentence])
        return value;
    self->has_result[stmt->sentence] = true;
    emit_simple(self, BC_NOTE_RESULT, stmt->sentence, value);
    return value;
}

// Returns false for a store that has no instruction of its own.
static bool compile_store(compiler *self, const ir_stmt *stmt) {
    const ir_expr *target = stmt->target;
    const ir_signal *first = ir_signal_at(self->program, target->subject);
    if (self->observe || target->arg[0] || (target->cells > 1 && first->type != IR_U8))
        return false;
    opcode op = target->cells > 1      ? BC_STORE_PAIR
                : first->type == IR_U8 ? BC_STORE_BYTE
                                       : BC_STORE_CELL;
    if (stmt->is_overwritten)
        return true;
    if (target->type == IR_BIT)
        compile_bit_store(self, stmt);
    else
        compiler_emit(self, (instruction){op, first->offset, compile_value(self, stmt->value),
                                          .b = (int)first->type});
    return true;
}

static void compile_effect(compiler *self, const ir_stmt *stmt) {
    if (stmt->kind <= IR_RESET && compile_store(self, stmt))
        return;
    // Indexes are rare enough to be read from the tree when the statement runs.
    int value = stmt->value && stmt->kind != IR_COPY ? compile_result(self, stmt) : 0;
    int preset = stmt->preset ? compile_value(self, stmt->preset) : 0;
    compiler_emit(self, (instruction){stmt->kind == IR_DRIVE ? BC_DRIVE : BC_EFFECT, 0, value,
                                      preset, .stmt = stmt});
}

static void compile_body(compiler *self, const ir_body *body);

static void compile_if(compiler *self, const ir_stmt *stmt) {
    int skip = emit_simple(self, BC_JUMP_IF_0, NONE, compile_result(self, stmt));
    compile_body(self, &stmt->body);
    if (stmt->otherwise.count > 0) {
        int leave = emit_simple(self, BC_JUMP, NONE, 0);
        land_here(self, skip);
        compile_body(self, &stmt->otherwise);
        skip = leave;
    }
    land_here(self, skip);
}

static void compile_block(compiler *self, const ir_stmt *stmt) {
    self->loop_start[stmt->subject] = landing(self);
    self->pending_breaks[stmt->subject] = NONE;
    compile_body(self, &stmt->body);
    for (int jump = self->pending_breaks[stmt->subject]; jump != NONE;) {
        int earlier = self->code->list.items[jump].to;
        land_here(self, jump);
        jump = earlier;
    }
}

static void compile_stmt(compiler *self, const ir_stmt *stmt) {
    switch (stmt->kind) {
    case IR_IF:
        compile_if(self, stmt);
        break;
    case IR_BLOCK:
    case IR_LOOP:
        compile_block(self, stmt);
        break;
    case IR_BREAK:
        self->pending_breaks[stmt->subject] =
            emit_simple(self, BC_JUMP, self->pending_breaks[stmt->subject], 0);
        break;
    case IR_CONTINUE:
        compiler_emit(self,
                      (instruction){BC_REPEAT, self->loop_start[stmt->subject], .stmt = stmt});
        break;
    case IR_CALL:
        compiler_emit(self, (instruction){BC_CALL, .stmt = stmt});
        break;
    case IR_RESTART:
        compile_effect(self, stmt);
        emit_simple(self, BC_END, 0, 0);
        break;
    case IR_END:
        emit_simple(self, BC_END, 0, 0);
        break;
    default:
        compile_effect(self, stmt);
        break;
    }
}

static void compile_body(compiler *self, const ir_body *body) {
    for (int i = 0; i < body->count; i++) {
        int sentence = body->items[i]->sentence;
        if (self->observe && sentence != NONE &&
            (i == 0 || body->items[i - 1]->sentence != sentence))
            emit_simple(self, BC_NOTE_RUN, sentence, 0);
        if (self->traces && body->items[i]->kind != IR_BLOCK && body->items[i]->kind != IR_LOOP)
            compiler_emit(self, (instruction){BC_TRACE, self->routine, .stmt = body->items[i]});
        self->used_temporaries = self->used_cells = 0;
        compile_stmt(self, body->items[i]);
    }
}

bytecode *bytecode_compile(arena *memory, const ir_program *program, bytecode_detail detail) {
    bool observe = detail != CODE_PLAIN;
    compiler self = {memory,
                     program,
                     NEW(memory, bytecode),
                     observe,
                     detail == CODE_TRACED,
                     .loop_start = NEW_ARRAY(memory, int, program->label_count),
                     .pending_breaks = NEW_ARRAY(memory, int, program->label_count),
                     .has_result = NEW_ARRAY(memory, bool, program->sentences.count)};
    self.code->entries = NEW_ARRAY(memory, int, program->routines.count);
    self.code->spare_cells = 1;
    PUSH(memory, &self.code->registers, 0);
    for (int i = 0; i < program->routines.count; i++) {
        self.routine = i;
        self.code->entries[i] = landing(&self);
        memset(self.has_result, 0, (size_t)program->sentences.count * observe);
        compile_body(&self, &program->routines.items[i]->body);
        emit_simple(&self, BC_RETURN, 0, 0);
    }
    return self.code;
}
