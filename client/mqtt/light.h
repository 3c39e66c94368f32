/* Carries out the commands of Home Assistant's light and text, at the output's main_priority. */
#pragma once

#include "client/mqtt/mirror.h"

int light_change(struct mirror *mirror, struct output *output, const struct look_change *change);
/* Shows the text in the light's colour and brightness. */
int light_show_text(struct mirror *mirror, struct output *output, const char *text);
