#include "server/request.h"

#include <stdlib.h>
#include <string.h>

const char REQUIRED_TEXT[] = "";

bool refuse(request *call, int status, const char *code, const char *format, ...) {
    if (call->refusal)
        return false;
    va_list arguments;
    va_start(arguments, format);
    call->refusal = arena_vformat(call->memory, format, arguments);
    va_end(arguments);
    call->status = status;
    call->code = code;
    return false;
}

static const json_t *member(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_null(value) ? NULL : value;
}

const char *member_text(request *call, const json_t *object, const char *key,
                        const char *fallback) {
    const json_t *value = member(object, key);
    if (json_is_string(value))
        return json_string_value(value);
    if (value || fallback == REQUIRED_TEXT)
        refuse(call, HTTP_BAD_REQUEST, "parameter", "`%s` must be given as a text", key);
    return fallback;
}

// In an address, a number comes as a text.
double member_number(request *call, const json_t *object, const char *key, double fallback,
                     double least, double most) {
    const json_t *value = member(object, key);
    if (!value && fallback != (double)REQUIRED)
        return fallback;
    const char *text = json_string_value(value);
    char *end = NULL;
    double number = text ? strtod(text, &end) : json_number_value(value);
    if ((text ? *text && !*end : json_is_number(value)) && number >= least && number <= most)
        return number;
    refuse(call, HTTP_BAD_REQUEST, "parameter", "`%s` must be a number from %.15g to %.15g", key,
           least, most);
    return least;
}

int64_t member_integer(request *call, const json_t *object, const char *key, int64_t fallback,
                       int64_t least, int64_t most) {
    double number = member_number(call, object, key, (double)fallback, (double)least, (double)most);
    if (number != (double)(int64_t)number)
        refuse(call, HTTP_BAD_REQUEST, "parameter", "`%s` must be a whole number", key);
    return (int64_t)number;
}

bool flag_of(request *call, const char *key) {
    const json_t *value = member(call->parameters, key);
    const char *text = json_is_string(value) ? json_string_value(value) : "";
    if (value && !json_is_boolean(value) && strcmp(text, "true") != 0 && strcmp(text, "false") != 0)
        refuse(call, HTTP_BAD_REQUEST, "parameter", "`%s` must be true or false", key);
    return json_is_true(value) || strcmp(text, "true") == 0;
}

const json_t *array_of(request *call, const char *key, size_t longest) {
    const json_t *value = member(call->parameters, key);
    if (!value || (json_is_array(value) && json_array_size(value) <= longest))
        return value;
    refuse(call, HTTP_BAD_REQUEST, "parameter", "`%s` must be a list of at most %zu items", key,
           longest);
    return NULL;
}
