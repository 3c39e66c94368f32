/* Describing outputs and chips to a person. */
#pragma once

#include "client/lib/inventory.h"

/* `in_full` adds the chip's controls and counters. */
void status_print_chip(const struct object *chip, bool in_full);
/* Prints a list of layers or dims, a line each. */
void status_print_layers(const struct value *layers, int indent);
