#include "protocol/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "protocol/error.h"

static void (*redirected)(void *context, const char *line);
static void *redirected_context;

void log_redirect(void (*sink)(void *context, const char *line), void *context)
{
    redirected = sink;
    redirected_context = context;
}

/* JOURNAL_STREAM is inherited, so it counts only if it names this process's standard error. */
static bool goes_to_journal(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    char *end;

    if (!stream || fstat(STDERR_FILENO, &status) < 0)
        return false;
    return strtoull(stream, &end, 10) == status.st_dev && *end == ':' &&
           strtoull(end + 1, NULL, 10) == status.st_ino;
}

void log_line(int priority, const char *format, ...)
{
    char raw[2048];
    char line[sizeof(raw) - 4];
    va_list args;

    va_start(args, format);
    vsnprintf(raw, sizeof(raw), format, args);
    va_end(args);
    printable(line, sizeof(line), raw);

    if (redirected)
        redirected(redirected_context, line);
    else if (goes_to_journal())
        fprintf(stderr, "<%d>%s\n", priority, line);
    else
        fprintf(stderr, "%s\n", line);
}
