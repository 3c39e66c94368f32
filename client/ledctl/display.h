/* Asks the daemon about a display before something is sent to it. */
#pragma once

#include "client/ledctl/cli.h"
#include "client/ledctl/image/decoder.h"

/* Fails unless `name` is a display. Fills in what the display asks of a picture. */
int display_find(struct cli *cli, const char *name, struct fitting *fitting);
/* The same, but digits are refused too. */
int display_find_dots(struct cli *cli, const char *name, struct fitting *fitting);
