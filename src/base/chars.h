// Character classes and UTF-8, independent of the locale.
#ifndef BASE_CHARS_H
#define BASE_CHARS_H

#include "base/arena.h"

#include <stdint.h>

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool is_letter(char c) {
    return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z');
}

static inline bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

static inline char to_upper(char c) {
    return (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
}

static inline bool is_utf8_tail(char c) {
    return ((unsigned char)c & 0xC0) == 0x80;
}

// The value of a digit in bases up to 16; 99 for any other character.
int digit_value(char c);

// Decodes the character at `bytes` and returns its length, or 0 if it is not valid UTF-8.
int utf8_decode(const char *bytes, int available, uint32_t *character);

// The number of characters in `length` bytes.
int utf8_count(const char *bytes, int length);

// Whether `shown` is `text` with U+FFFD for each byte that is no UTF-8, as users get to see it.
bool utf8_shows(const char *shown, const char *text);

// A copy in capitals, for names whose letter case is free. Covers ASCII and Latin-1.
char *fold_case(arena *memory, const char *text, int length);

// Whether `name` is one of the words in `list`, which has a blank before and after each.
bool is_among(const char *list, const char *name);

// Whether `candidate` is so close to `typed` that it was probably meant.
bool is_near_miss(const char *typed, const char *candidate);

#endif
