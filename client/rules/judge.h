/* Holds a source's readings against the tests of one condition. */
#pragma once

#include "client/rules/timer.h"
#include "client/rules/watcher.h"

struct judge {
    const struct condition *condition; /* may be replaced by an equal one */
    struct watcher *watcher;
    struct listener *owner; /* hears when the value, the address, the problem or `holds` changes */

    char *value;   /* $value; NULL until the first reading */
    char *problem; /* why the value cannot be judged, or NULL */
    bool holds;

    struct listener listener;
    struct timer timer;
    bool in_range; /* of `above` and `below`, which `hysteresis` then widens */
    bool passes;   /* every test but `changes` and `for` */
    usec_t changed_at, changed_until, passing_since;
    uint64_t told; /* a hash of what the owner has heard */
};

void judge_start(struct judge *judge, const struct condition *condition, struct listener *owner,
                 const struct surroundings *surroundings);
void judge_stop(struct judge *judge);
bool word_list_has(const struct word_list *list, const char *word);
