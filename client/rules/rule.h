/* A running rule: takes its actions as its conditions come and go. */
#pragma once

#include "client/lib/client.h"
#include "client/rules/holds.h"
#include "client/rules/judge.h"

/* What all rules share. */
struct rule_context {
    struct surroundings surroundings;
    struct client client; /* on ledd's bus */
    struct holds holds;
    struct listener *observer; /* hears when a rule's value, `holds` or reason may have changed */
};

struct rule {
    struct rule_context *context;
    const struct rule_config *config;
    struct judge *judges;   /* one for each condition */
    struct hold **requests; /* one for each action */

    bool holds;
    char *reason; /* why the rule cannot be judged or shown, or NULL */

    struct listener listener;
    struct timer timer;
    usec_t applied_at;
    usec_t log_debt; /* the moment by which the lines logged so far are paid off */
};

struct rule *rule_new(struct rule_context *context);
/*
 * Gives the rule its configuration, which must last until the next. What is unchanged goes on
 * undisturbed.
 */
void rule_configure(struct rule *rule, const struct rule_config *config);
/* Takes the actions again soon. Only those that differ from what ledd has are sent. */
void rule_refresh(struct rule *rule);
/* $value; empty until the first reading. */
const char *rule_value(const struct rule *rule);
/* Whether the rule will hold if the system is stopping, and names that state. */
bool rule_shows_shutdown(const struct rule *rule);
/* Takes the actions so that they outlast this process, and waits for ledd's answers. */
void rule_leave_behind(struct rule *rule);
void rule_free(struct rule *rule);
