/* What the parts of the board loader share. Each reports its errors and carries on. */
#pragma once

#include "config/board.h"
#include "config/names.h"
#include "config/variables.h"

/* The first user of a bus address, a chip select, a GPIO line or an LED. */
struct claim {
    const struct entry *entry;
    const char *key; /* the key that named it */
    unsigned line;
    bool shared; /* others may name it under the same key */
};

struct loader {
    struct reader reader;
    struct board *board;
    const struct chip_type *const *types; /* NULL if only the rules are read */
    /* Each in the order of the board's array. A broken chip's matrix is in doubt. */
    struct names chips, outputs, scenes, fonts, rules;
    struct index claimed;
    struct claim *claims;
    size_t n_claims;
    size_t n_elements;
    struct index bus_sources; /* the units and properties that rules watch */
    size_t n_bus_sources;
};

extern const struct entry_kind chip_kind, light_kind, display_kind, scene_kind, font_kind,
    rule_kind;

/* claims.c */

/* Gives `resource` to `claim`, and returns NULL; or returns the claim that stands in its way. */
const struct claim *claim_take(struct loader *loader, const char *resource, struct claim claim);
const struct claim *claim_find(const struct loader *loader, const char *resource);
/* Reports that `what` is taken. */
bool claim_refuse(struct loader *loader, const struct node *at, const char *what,
                  const struct claim *other);
/* Checks the name of a GPIO line, copies it to `line`, and claims it. */
bool claim_line(struct loader *loader, const struct node *name, struct claim claim,
                char line[NAME_SIZE]);

/* chips.c, wiring.c */

/* Leaves the type NULL if it is not known. */
void load_chip(struct loader *loader, size_t index);
/* Runs the type's own check. */
void check_chip(struct loader *loader, size_t index);
#define WIRING_KEYS_MAX (4 + N_LINE_ROLES)
/* Gives the keys that load_wiring() reads for this type, and returns their number. */
size_t wiring_keys(const struct chip_type *type, const char **keys);
/* With `misspelt`, a key that is absent may have been meant. */
void load_wiring(struct loader *loader, size_t index, bool misspelt);

/* outputs.c */

extern const char *const on_stop_names[];
#define OUTPUT_KEYS "gamma", "balance", "default", "on-stop"
/* Reads what lights and displays have in common: OUTPUT_KEYS. */
void load_output(struct loader *loader, size_t index);
/* Which one of `keys` the entry has, or -1. Says `advice` if it has none and none is misspelt. */
int output_form(struct loader *loader, const struct entry *entry, const char *const *keys,
                const char *advice);
/* Makes room for the output's elements, within the board's limit. */
bool reserve_elements(struct loader *loader, size_t index, size_t count);
/* Adds the LEDs of one dot of a chip's matrix, for which there must be room. */
void add_dot(struct output_config *output, const struct board *board, size_t chip, unsigned dot,
             unsigned place);
/* Sorts the elements, drops repeats, and notes whether there is colour. */
void sort_elements(struct output_config *output);
/*
 * Parses an effect for an output, if that is not NULL. `variables` is NULL outside a rule. On
 * failure `effect` owns nothing.
 */
bool load_effect(struct loader *loader, const struct node *node, const struct output_config *output,
                 const struct variables *variables, struct effect *effect);
/* Reports the first of `options`, a BIT() each, that the effect has. */
bool refuse_options(struct loader *loader, const struct node *node, const struct effect *effect,
                    unsigned options, const char *reason);

/* lights.c, channels.c */

void load_light(struct loader *loader, size_t index);
bool resolve_group(struct loader *loader, size_t index);
/* Claims the chip's channel that a light names under `key`. Returns its number, or -1. */
int take_channel(struct loader *loader, const struct entry *light, size_t chip, const char *key);

/* displays.c, tiles.c, light-rows.c */

void load_display(struct loader *loader, size_t index);
/* For a region, or a display of lights. */
bool resolve_display(struct loader *loader, size_t index);
/* Adds the tile that `map` states to a display. */
bool load_tile(struct loader *loader, size_t index, const struct node *map);
/* Gives a display the dots of its root's tiles that lie within it. */
bool fill_display(struct loader *loader, size_t index);
/* Reads the keys of a display of lights. */
bool load_light_rows(struct loader *loader, size_t index);
/* Gives a display of lights the LEDs of its lights. */
bool resolve_light_rows(struct loader *loader, size_t index);
/* Gives a region of such a display the LEDs that lie within it. */
bool cut_light_rows(struct loader *loader, size_t index);

/* scenes.c, fonts.c */

void load_scene(struct loader *loader, size_t index);
void load_font(struct loader *loader, size_t index);
/* Copies the name of a font that is built in or in the file. */
bool load_font_name(struct loader *loader, const struct node *name, char font[NAME_SIZE]);

/* rules.c, conditions.c, time-span.c */

void load_rule(struct loader *loader, size_t index);
void rule_config_clear(struct rule_config *rule);
/* Leaves the source's kind N_SOURCE_KINDS if it is not known. */
void load_condition(struct loader *loader, const struct node *map, struct condition *condition);
void condition_clear(struct condition *condition);
/* Reads "time", which the map has, and "days". */
void load_time_span(struct reader *reader, const struct node *map, struct time_span *span);
