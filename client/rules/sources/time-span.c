#include "client/rules/sources/time-span.h"

#define MINUTE 60
#define WEEK_MINUTES (7 * MINUTES_A_DAY)

bool time_span_covers(const struct time_span *span, time_t moment)
{
    struct tm local;

    if (!localtime_r(&moment, &local))
        return false;

    unsigned minute = local.tm_hour * 60 + local.tm_min;
    bool today = span->days & BIT(local.tm_wday);
    bool yesterday = span->days & BIT((local.tm_wday + 6) % 7);
    if (span->from < span->to)
        return today && minute >= span->from && minute < span->to;
    return (today && minute >= span->from) || (yesterday && minute < span->to);
}

/* Trying each minute gets the hours right that daylight saving time skips or repeats. */
time_t time_span_next_edge(const struct time_span *span, time_t now)
{
    bool covered = time_span_covers(span, now);
    time_t edge = now - now % MINUTE + MINUTE;

    for (int i = 0; i < WEEK_MINUTES && time_span_covers(span, edge) == covered; i++)
        edge += MINUTE;
    return edge;
}
