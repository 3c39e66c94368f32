/* The `channels` of a chip description. */
#pragma once

#include "config/description-parser.h"

void description_read_channels(struct description_parser *parser, const struct node *root);
