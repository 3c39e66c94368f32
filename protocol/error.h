/* Errors: a negative errno for the program, and one sentence for the person. */
#pragma once

#include <errno.h>

#include "protocol/base.h"

struct error {
    char text[512]; /* valid UTF-8 with no control character; no capital, no full stop */
};

/* Sets the sentence and returns -code. Arguments may be anything that a user typed. */
int error_set(struct error *error, int code, const char *format, ...) PRINTF(3, 4);
/* Puts a layer's context, then ": ", before the sentence. Returns `result`. */
int error_prefix(struct error *error, int result, const char *format, ...) PRINTF(3, 4);

/*
 * Copies text so that it is safe in a log, on a terminal and on D-Bus: control characters and
 * invalid UTF-8 become \xNN or \uNNNN, and a cut never splits a character. Returns `to`.
 */
char *printable(char *to, size_t size, const char *text);
/* The length of the valid UTF-8 character at `text`, or 0. `code` receives it. */
size_t utf8_decode(const char *text, uint32_t *code);
/* The first byte of the text that is not valid UTF-8, or NULL. */
const char *utf8_find_invalid(const char *text);
