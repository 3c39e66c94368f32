/* Works out how an output looks, whoever wrote its layers. */
#pragma once

#include "client/mqtt/mirror.h"

struct sight {
    bool on;
    struct look look; /* while it is off, the look that ON would bring back */
};

/* Asks ledd. What is meant to stay also goes into the output's memory. */
int sight_take(struct mirror *mirror, struct output *output, struct sight *sight);
