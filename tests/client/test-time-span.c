/* A rule's span of time across midnight, the week, and daylight saving time. */
#include <stdlib.h>

#include "client/rules/sources/time-span.h"
#include "tests/support/test.h"

#define HOUR 3600
#define EVERY_DAY 0x7f
#define FRIDAY BIT(5)

/* A moment of 2026 in UTC. Central Europe changes at 01:00 UTC on 29 March and 25 October. */
static time_t utc(int month, int day, int hour, int minute)
{
    return timegm(&(struct tm){
        .tm_year = 126, .tm_mon = month - 1, .tm_mday = day, .tm_hour = hour, .tm_min = minute});
}

static void assert_covers_from_to(const struct time_span *span, time_t from, time_t to)
{
    assert_false(time_span_covers(span, from - 1));
    assert_int_equal(time_span_next_edge(span, from - 90), from);
    assert_true(time_span_covers(span, from));
    assert_int_equal(time_span_next_edge(span, from), to);
    assert_false(time_span_covers(span, to));
}

static void a_night_belongs_to_the_day_on_which_it_begins(void **state)
{
    const struct time_span night = {22 * 60, 7 * 60, FRIDAY};

    /* 9 January is a Friday. */
    assert_covers_from_to(&night, utc(1, 9, 21, 0), utc(1, 10, 6, 0));
    assert_int_equal(time_span_next_edge(&night, utc(1, 10, 6, 0)), utc(1, 16, 21, 0));
}

static void a_night_is_shorter_in_spring_and_longer_in_autumn(void **state)
{
    const struct time_span night = {22 * 60, 7 * 60, EVERY_DAY};

    assert_covers_from_to(&night, utc(3, 28, 21, 0), utc(3, 28, 21, 0) + 8 * HOUR);
    assert_covers_from_to(&night, utc(10, 24, 20, 0), utc(10, 24, 20, 0) + 10 * HOUR);
}

static void a_span_that_begins_in_the_skipped_hour_begins_at_its_end(void **state)
{
    assert_covers_from_to(&(struct time_span){150, 240, EVERY_DAY}, utc(3, 29, 1, 0),
                          utc(3, 29, 2, 0));
}

static void whole_days_join(void **state)
{
    assert_covers_from_to(&(struct time_span){0, 1440, BIT(6) | BIT(0)}, utc(1, 9, 23, 0),
                          utc(1, 11, 23, 0));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_night_belongs_to_the_day_on_which_it_begins),
        cmocka_unit_test(a_night_is_shorter_in_spring_and_longer_in_autumn),
        cmocka_unit_test(a_span_that_begins_in_the_skipped_hour_begins_at_its_end),
        cmocka_unit_test(whole_days_join),
    };

    setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", true);
    tzset();
    return cmocka_run_group_tests(tests, NULL, NULL);
}
