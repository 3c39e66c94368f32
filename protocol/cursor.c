#include "protocol/cursor.h"

#include <stdlib.h>
#include <string.h>

#include "protocol/units.h"

/* A step of a pattern has two numbers: 50 %:200 ms. */
#define NUMBERS_IN_A_WORD 2

bool cursor_at_value(const struct cursor *cursor)
{
    return cursor->next < cursor->end && strncmp(*cursor->next, "--", 2) != 0;
}

static bool ends_in_number(const char *word)
{
    const char *tail = word;

    for (; *word; word++)
        if (*word == ':' || *word == '=')
            tail = word + 1;
    return *tail && !tail[strspn(tail, "+-.0123456789")];
}

static bool at_unit(const struct cursor *cursor)
{
    if (cursor->next == cursor->end)
        return false;

    AUTO_FREE char *head = xstrdup(*cursor->next);
    head[strcspn(head, ":")] = '\0';
    return is_unit(head);
}

char *cursor_keep(struct cursor *cursor, char *word)
{
    *APPEND(cursor->joined, cursor->n_joined) = word;
    return word;
}

char *cursor_join_unit(struct cursor *cursor, char *word)
{
    for (int i = 0; i < NUMBERS_IN_A_WORD && ends_in_number(word) && at_unit(cursor); i++)
        word = cursor_keep(cursor, xasprintf("%s%s", word, *cursor->next++));
    return word;
}

void cursor_clear(struct cursor *cursor)
{
    while (cursor->n_joined)
        free(cursor->joined[--cursor->n_joined]);
    free(cursor->joined);
    cursor->joined = NULL;
}
