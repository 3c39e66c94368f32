#include "client/rules/judge.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "client/lib/client.h"
#include "client/rules/watchers.h"
#include "protocol/hash.h"

/* 80000 * 0.001 must not count as above 80, though neither factor is exact in binary. */
#define SIGNIFICANT_DIGITS 15

bool word_list_has(const struct word_list *list, const char *word)
{
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->words[i], word) == 0)
            return true;
    return false;
}

static double without_noise(double number)
{
    AUTO_FREE char *text = xasprintf("%.*g", SIGNIFICANT_DIGITS, number);

    return strtod(text, NULL);
}

static bool parse_number(const char *text, double scale, double *number)
{
    char *end;

    *number = without_noise(strtod(text, &end) * scale);
    return end != text && !*end && isfinite(*number);
}

/* Halves round away from zero, as people expect, and there is no "-0". */
static char *format_number(double number, unsigned decimals)
{
    double unit = pow(10, decimals);
    double rounded = round(without_noise(number * unit)) / unit;

    return xasprintf("%.*f", (int)decimals, rounded == 0 ? 0 : rounded);
}

static bool in_range(const struct condition *condition, double number, bool was_in_range)
{
    double slack = was_in_range ? condition->hysteresis : 0;

    return number > without_noise(condition->above - slack) &&
           number < without_noise(condition->below + slack);
}

static bool passes_word_tests(const struct condition *condition, const char *value, bool absent)
{
    if (!condition->is.count && !condition->is_not.count)
        return condition->changes || !absent;
    return (!condition->is.count || word_list_has(&condition->is, value)) &&
           !word_list_has(&condition->is_not, value);
}

/* Sets the value, the problem and `passes`. */
static void test_reading(struct judge *judge, const struct reading *reading)
{
    const struct condition *condition = judge->condition;
    double number = 0;
    bool numeric = (condition->numeric || reading->real) && !reading->problem;
    bool is_number = numeric && parse_number(reading->text, condition->scale, &number);
    struct error error;

    judge->value = is_number ? format_number(number, condition->decimals) : xstrdup(reading->text);
    if (reading->problem) {
        judge->problem = xstrdup(reading->problem);
    } else if (numeric && !is_number) {
        if (reading->absent && strcmp(reading->text, VALUE_MISSING) == 0)
            error_set(&error, ENOENT, "the %s is missing", source_names[condition->source.kind]);
        else
            error_set(&error, EINVAL, "\"%.40s\" is not a number", reading->text);
        judge->problem = xstrdup(error.text);
    }
    judge->in_range = is_number && in_range(condition, number, judge->in_range);
    judge->passes = !judge->problem && (!numeric || judge->in_range) &&
                    passes_word_tests(condition, judge->value, reading->absent);
}

static void tell_owner(struct judge *judge)
{
    const char *address = judge->watcher->reading.address;
    uint64_t hash = hash_text(HASH_VALUE(HASH_START, judge->holds), judge->value);

    hash = hash_text(hash_text(hash, address ? address : ""), judge->problem ? judge->problem : "");
    if (hash != judge->told)
        judge->owner->heard(judge->owner);
    judge->told = hash;
}

/* Applies the tests that depend on time: `changes` and `for`. */
static void decide(struct timer *timer)
{
    struct judge *judge = CONTAINER_OF(timer, struct judge, timer);
    const struct condition *condition = judge->condition;
    usec_t now = client_now();
    bool passing = judge->passes && (!condition->changes || now < judge->changed_until);

    judge->passing_since = passing ? MIN(judge->passing_since, now) : NEVER;
    judge->holds = passing && now - judge->passing_since >= condition->delay;
    timer_set(timer, passing && !judge->holds ? judge->passing_since + condition->delay : NEVER);
    if (passing && condition->changes)
        timer_advance(timer, judge->changed_until);
    tell_owner(judge);
}

static void on_reading(struct listener *listener)
{
    struct judge *judge = CONTAINER_OF(listener, struct judge, listener);
    const struct reading *reading = &judge->watcher->reading;
    AUTO_FREE char *old_value = judge->value;
    usec_t now = client_now();

    free(judge->problem);
    judge->problem = NULL;
    test_reading(judge, reading);

    /*
     * The next poll ends a change, but not a look that an event brings on well before that.
     * A source that is not polled has no next look, so the usual interval ends the change.
     */
    if (old_value && strcmp(old_value, judge->value) != 0) {
        judge->changed_at = now;
        judge->changed_until = reading->interval ? NEVER : now + LOOK_INTERVAL_DEFAULT;
    } else if (judge->changed_until == NEVER && now - judge->changed_at >= reading->interval / 2) {
        judge->changed_until = 0;
    }
    decide(&judge->timer);
}

void judge_start(struct judge *judge, const struct condition *condition, struct listener *owner,
                 const struct surroundings *surroundings)
{
    *judge = (struct judge){.condition = condition,
                            .owner = owner,
                            .listener.heard = on_reading,
                            .passing_since = NEVER};
    timer_init(&judge->timer, surroundings->event, decide);
    judge->watcher = watchers_listen(surroundings, &condition->source, &judge->listener);
    if (judge->watcher->known)
        on_reading(&judge->listener);
}

void judge_stop(struct judge *judge)
{
    watchers_unlisten(judge->watcher, &judge->listener);
    timer_release(&judge->timer);
    free(judge->value);
    free(judge->problem);
}
