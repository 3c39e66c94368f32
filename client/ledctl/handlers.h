/* The functions that run the commands. */
#pragma once

#include "client/ledctl/invocation.h"

int run_brightness(struct cli *cli, const struct invocation *invocation);
int run_cancel(struct cli *cli, const struct invocation *invocation);
int run_chip(struct cli *cli, const struct invocation *invocation);
int run_clear(struct cli *cli, const struct invocation *invocation);
int run_complete(struct cli *cli, const struct invocation *invocation);
int run_dim(struct cli *cli, const struct invocation *invocation);
int run_effect(struct cli *cli, const struct invocation *invocation);
int run_get(struct cli *cli, const struct invocation *invocation);
int run_help(struct cli *cli, const struct invocation *invocation);
int run_list(struct cli *cli, const struct invocation *invocation);
int run_play(struct cli *cli, const struct invocation *invocation);
int run_reload(struct cli *cli, const struct invocation *invocation);
int run_rules(struct cli *cli, const struct invocation *invocation);
int run_status(struct cli *cli, const struct invocation *invocation);
int run_stop(struct cli *cli, const struct invocation *invocation);
int run_stream(struct cli *cli, const struct invocation *invocation);
int run_test(struct cli *cli, const struct invocation *invocation);
int run_watch(struct cli *cli, const struct invocation *invocation);
