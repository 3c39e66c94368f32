/* What Home Assistant is told: the device with its entities, and their states. */
#pragma once

#include "client/mqtt/sight.h"

/* The message for homeassistant/device/ID/config. Each function gives a new reference. */
json_t *discovery_config(const struct mirror *mirror);
/* `config` with a farewell for each entity that only `old` has; NULL if there is no such entity. */
json_t *discovery_farewell(json_t *config, json_t *old);

json_t *discovery_light_state(const struct mirror *mirror, const struct output *output,
                              const struct sight *sight);
/* The reverse, for a state that an earlier run of the bridge has left with the broker. */
void discovery_recall(struct output *output, json_t *state);
/* `properties` are a chip's. */
json_t *discovery_chip_state(const struct value *properties);
