/* The interface org.ledd1.Rules, which says what each rule sees. */
#pragma once

#include "client/rules/rulebook.h"

struct rules_report {
    const struct rulebook *book;
    struct listener listener; /* for the rules' observer */
    struct timer timer;
    usec_t announced_at;
};

int rules_report_start(struct rules_report *report, const struct rulebook *book);
void rules_report_stop(struct rules_report *report);
