#include "tests/support/transcript.h"

#include <stdio.h>
#include <string.h>

void transcript_add(void *context, const char *line)
{
    struct transcript *text = context;
    size_t length = strlen(line);

    if (text->length + length + 2 > text->room) {
        text->room = 2 * (text->length + length + 2);
        text->data = xreallocarray(text->data, text->room, 1);
    }
    text->length += snprintf(text->data + text->length, length + 2, "%s\n", line);
}

void transcript_clear(struct transcript *text)
{
    transcript_add(text, "");
    text->data[text->length = 0] = '\0';
}
