/* The keys "time" and "days" of a rule. */
#include <stdlib.h>
#include <string.h>

#include "config/loader.h"
#include "protocol/words.h"

#define DAYS 7

/* By tm_wday. */
static const char *const short_days[] = {"sun", "mon", "tue", "wed", "thu", "fri", "sat", NULL};
static const char *const long_days[] = {"sunday",   "monday", "tuesday", "wednesday",
                                        "thursday", "friday", "saturday"};

/* Reads H:MM or HH:MM, up to 24:00, with the blanks around it. Returns what follows, or NULL. */
static const char *scan_time(const char *text, unsigned *minute)
{
    text += strspn(text, " ");

    size_t digits = strspn(text, "0123456789");
    if (digits < 1 || digits > 2 || text[digits] != ':' ||
        strspn(text + digits + 1, "0123456789") != 2 || text[digits + 1] > '5')
        return NULL;
    *minute = strtoul(text, NULL, 10) * 60 + strtoul(text + digits + 1, NULL, 10);
    text += digits + 3;
    return *minute <= MINUTES_A_DAY ? text + strspn(text, " ") : NULL;
}

static int find_day(const char *word, struct error *error)
{
    for (int day = 0; day < DAYS; day++)
        if (word_equal(word, long_days[day]))
            return day;
    return word_find(word, short_days, "day", error);
}

/* A day, or a range such as mon-fri, which may go round the end of the week. */
static void load_days(struct reader *reader, const struct node *node, unsigned *days)
{
    struct error error;

    if (!expect_text(reader, node, "days"))
        return;

    AUTO_FREE char *text = xstrdup(node->text);
    char *second = text;
    int day = find_day(strsep(&second, "-"), &error);
    int last = day >= 0 && second ? find_day(second, &error) : day;
    if (last < 0) {
        reader_error(reader, node, "%s; write a day, a range such as mon-fri, or a list in [ ]",
                     error.text);
        return;
    }
    for (*days |= BIT(day); day != last; *days |= BIT(day))
        day = (day + 1) % DAYS;
}

void load_time_span(struct reader *reader, const struct node *map, struct time_span *span)
{
    const struct node *time = node_get(map, "time"), *days = node_get(map, "days");
    const char *rest = scan_time(time->text, &span->from);

    rest = rest && *rest == '-' ? scan_time(rest + 1, &span->to) : NULL;
    if (!rest || *rest || span->from == MINUTES_A_DAY)
        reader_error(reader, time, "\"%.40s\" is not a span of time; write one like 22:00-07:00",
                     time->text);
    else if (span->from == span->to)
        reader_error(reader, time, "the span is empty; a whole day is 00:00-24:00");

    span->days = days ? 0 : BIT(DAYS) - 1;
    for (size_t i = 0; days && i < node_length(days); i++)
        load_days(reader, node_item(days, i), &span->days);
}
