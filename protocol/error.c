#include "protocol/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

size_t utf8_decode(const char *text, uint32_t *code)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)text;

    *code = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xc2 || bytes[0] > 0xf4)
        return 0;

    size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    *code &= 0xffU >> (length + 1);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (bytes[i] & 0x3f);
    }
    bool surrogate = *code >= 0xd800 && *code <= 0xdfff;
    return *code < smallest[length] || *code > 0x10ffff || surrogate ? 0 : length;
}

/* C1 controls, line separators, direction overrides, and the non-characters that sd-bus refuses. */
static bool is_unsafe(uint32_t code)
{
    return (code >= 0x80 && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
           (code >= 0x2066 && code <= 0x2069) || (code >= 0xfdd0 && code <= 0xfdef) ||
           (code & 0xfffe) == 0xfffe;
}

char *printable(char *to, size_t size, const char *text)
{
    size_t used = 0;

    while (*text) {
        char piece[12];
        uint32_t code;
        size_t length = utf8_decode(text, &code);
        size_t written = length;

        if (!length || code < 0x20 || code == 0x7f)
            written = snprintf(piece, sizeof(piece), "\\x%02x", (uint8_t)*text);
        else if (is_unsafe(code))
            written = snprintf(piece, sizeof(piece), "\\u%04x", code);
        else
            memcpy(piece, text, length);
        if (used + written >= size)
            break;
        memcpy(to + used, piece, written);
        used += written;
        text += MAX(length, 1);
    }
    to[used] = '\0';
    return to;
}

int error_set(struct error *error, int code, const char *format, ...)
{
    char raw[sizeof(error->text) + 4];
    va_list args;

    va_start(args, format);
    vsnprintf(raw, sizeof(raw), format, args);
    va_end(args);
    printable(error->text, sizeof(error->text), raw);
    return -code;
}

int error_prefix(struct error *error, int result, const char *format, ...)
{
    char context[256];
    va_list args;

    va_start(args, format);
    vsnprintf(context, sizeof(context), format, args);
    va_end(args);
    error_set(error, 0, "%s: %s", context, error->text);
    return result;
}

const char *utf8_find_invalid(const char *text)
{
    uint32_t code;

    for (size_t length; *text; text += length) {
        length = utf8_decode(text, &code);
        if (!length)
            return text;
    }
    return NULL;
}
