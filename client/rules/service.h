/* The life of ledd-rules: its buses and event loop, ledd's comings and goings, and reloads. */
#pragma once

#include "protocol/base.h"

struct rules_options {
    const char *board_path;
    bool board_optional; /* a missing file is a board with no rules */
    bool user_bus;
};

/* Returns the exit status. */
int rules_service_run(const struct rules_options *options);
