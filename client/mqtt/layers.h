/* Writing and clearing the bridge's own layers, and no others. */
#pragma once

#include "client/mqtt/command.h"
#include "client/mqtt/mirror.h"

/* Remote layers beside the main ones. Local programs keep the rest of ledd's LIMIT_LAYERS. */
#define LIMIT_EXTRA_LAYERS 32
/* On all displays together, as the longest texts would otherwise use up LIMIT_LAYER_BYTES. */
#define LIMIT_EXTRA_PICTURES 64

/* `layers` is the output's property Layers. */
void layers_count(struct output *output, const struct value *layers);
/*
 * Sets the output's main_priority: the usual priority, or that of a remote scene on its LEDs. Home
 * Assistant cannot switch a scene off, so its light and text would else stay hidden for good.
 */
int layers_choose_priority(struct mirror *mirror, struct output *output);
/* Fails unless the output has room for these options' layer. Names the layer if they do not. */
int layers_reserve(struct mirror *mirror, struct output *output, struct options *options);
/* Reserves the effect's layer, and writes it. */
int layers_show(struct mirror *mirror, struct output *output, struct effect *effect);
/* An empty name stands for all remote layers. */
int layers_clear(struct mirror *mirror, const char *output, const char *name);
