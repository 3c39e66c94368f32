/* Turns an action of a rule into a call to ledd. */
#pragma once

#include "client/lib/call.h"
#include "config/rule.h"
#include "config/variables.h"

/* On failure the client's error says why. */
int action_build(struct client *client, struct call *call, const struct rule_config *rule,
                 const struct action *action, const struct variables *variables, bool held);
/* Differs whenever the call would, or the scene that it plays. */
uint64_t action_hash(const struct rule_config *rule, const struct action *action,
                     const struct variables *variables);
