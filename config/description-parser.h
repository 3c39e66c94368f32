/* What the files that read a chip description share. Each function reports why it returns false. */
#pragma once

#include "config/description.h"
#include "config/reader.h"

struct description_parser {
    struct reader reader;
    struct chip_description *chip;
    const char *owners[DESCRIPTION_REGISTERS]; /* the channel that has each register */
};

bool require_key(struct reader *reader, const struct node *map, const char *key);
bool expect_byte(struct reader *reader, const struct node *node, const char *what, int64_t min,
                 int64_t max, uint8_t *byte);
bool require_byte(struct reader *reader, const struct node *map, const char *key, int64_t min,
                  int64_t max, uint8_t *byte);
/* Whether a write with auto-increment can name these registers. */
bool check_registers(struct description_parser *parser, const struct node *at, int first,
                     unsigned count);
