/* Writing and clearing the bridge's own layers, and no others. */
#pragma once

#include "client/mqtt/command.h"
#include "client/mqtt/mirror.h"

/* On one output, beside the main layer. Local programs keep the rest of ledd's LIMIT_LAYERS. */
#define LIMIT_REMOTE_LAYERS 32

/* Fails unless the output has room for these options' layer. Names the layer if they do not. */
int layers_reserve(struct mirror *mirror, const char *output, struct options *options);
/* Reserves the effect's layer, and writes it. */
int layers_show(struct mirror *mirror, const char *output, struct effect *effect);
/* An empty name stands for all remote layers. */
int layers_clear(struct mirror *mirror, const char *output, const char *name);
