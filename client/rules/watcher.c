#include "client/rules/watcher.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int check_value(const char *text, struct error *error)
{
    if (strlen(text) > LIMIT_RULE_VALUE_BYTES)
        return error_set(error, EINVAL, "the value is too long; the limit is %d bytes",
                         LIMIT_RULE_VALUE_BYTES);

    const char *invalid = utf8_find_invalid(text);
    if (invalid)
        return error_set(error, EINVAL, "the value is not valid UTF-8 (byte %zu is 0x%02x)",
                         (size_t)(invalid - text) + 1, (uint8_t)*invalid);
    return 0;
}

static void reading_clear(struct reading *reading)
{
    free((char *)reading->text);
    free((char *)reading->address);
    free((char *)reading->problem);
}

void watcher_report(struct watcher *watcher, struct reading reading)
{
    struct error error;

    if (!reading.problem && check_value(reading.text, &error) < 0)
        reading.problem = error.text;
    reading.text = xstrdup(reading.problem ? "" : reading.text);
    reading.address = reading.address ? xstrdup(reading.address) : NULL;
    reading.problem = reading.problem ? xstrdup(reading.problem) : NULL;
    reading_clear(&watcher->reading);
    watcher->reading = reading;
    watcher->known = true;
    for (size_t i = 0; i < watcher->n_listeners; i++)
        watcher->listeners[i]->heard(watcher->listeners[i]);
}

void watcher_report_problem(struct watcher *watcher, const char *format, ...)
{
    char problem[sizeof(struct error)];
    va_list args;

    va_start(args, format);
    vsnprintf(problem, sizeof(problem), format, args);
    va_end(args);
    watcher_report(watcher, (struct reading){.problem = problem});
}

void watcher_clear(struct watcher *watcher)
{
    reading_clear(&watcher->reading);
    free(watcher->source.name);
    free(watcher->listeners);
}
