/* A checked board file, with every light and display resolved to the LEDs of its chips. */
#pragma once

#include "config/chip.h"
#include "config/report.h"
#include "config/rule.h"
#include "protocol/effect.h"

#define DEFAULT_BOARD LEDD_CONFIG_DIR "/ledd.yaml"

#define LIMIT_BOARD_CHIPS 1024
#define LIMIT_BOARD_OUTPUTS 16384
#define LIMIT_BOARD_SCENES 4096
#define LIMIT_BOARD_FONTS 64
#define LIMIT_FONT_SIZE 256             /* in dots */
#define LIMIT_BOARD_ELEMENTS (1U << 20) /* of all outputs together */

/* What an LED shows of a colour. */
enum component { COMPONENT_RED, COMPONENT_GREEN, COMPONENT_BLUE, COMPONENT_MONO, N_COMPONENTS };

/* One LED of an output. */
struct element {
    uint32_t chip;  /* in board.chips */
    uint32_t led;   /* on that chip */
    uint16_t place; /* on a display: y * width + x */
    uint8_t component;
};

/* Where a chip's matrix lies on a display. */
struct tile {
    uint32_t chip;
    unsigned x, y, width, height; /* as the viewer sees it */
    unsigned rotate; /* 0, 90, 180 or 270 degrees, by which the matrix is mounted clockwise */
    bool mirror;     /* left and right change places, after the rotation */
};

enum output_kind { OUTPUT_LIGHT, OUTPUT_DISPLAY };

/* What a clean stop of the daemon leaves on an output. */
enum on_stop { ON_STOP_KEEP, ON_STOP_DARK, ON_STOP_EFFECT, ON_STOP_UNSTATED };

struct output_config {
    char name[NAME_SIZE];
    enum output_kind kind;
    bool derived;           /* a group or a region: its LEDs belong to other outputs */
    bool color;             /* some element is not COMPONENT_MONO */
    unsigned width, height; /* 1 by 1 for a light */
    /* Sorted by chip. No LED comes twice, and a gap between tiles has none. */
    struct element *elements;
    size_t n_elements;
    double gamma; /* 2.2 unless stated; then 0 on a group, a region, or a display of lights */
    struct effect *default_effect;  /* or NULL; a default has no lifetime options */
    double balance[COMPONENT_MONO]; /* red, green and blue, in linear light; 1 unless stated */
    enum on_stop on_stop;
    struct effect *stop_effect; /* for ON_STOP_EFFECT: a set, a text or a bar */

    /* Displays only. A region inherits font and alignment. */
    size_t root;        /* the display, in board.outputs, that this one is cut from, or itself */
    unsigned x, y;      /* its corner there */
    struct tile *tiles; /* none on a region, or a display of lights */
    size_t n_tiles;
    unsigned segments;    /* 7 or 14 for digits, whose `height` is then segment_rows(); else 0 */
    unsigned colon_after; /* the number of digits before the first colon, or 0 if there is none */
    char font[NAME_SIZE]; /* empty: the built-in font that fits */
    enum align align;
};

static inline bool output_spans_chips(const struct output_config *output)
{
    return output->n_elements &&
           output->elements[0].chip != output->elements[output->n_elements - 1].chip;
}

struct scene_part {
    size_t output; /* in board.outputs */
    struct effect effect;
    unsigned line, column;
};

struct scene_config {
    char name[NAME_SIZE];
    int32_t priority;
    struct scene_part *parts;
    size_t n_parts;
};

/* The priority of a scene's part, where the request states none. */
static inline int32_t scene_priority(const struct scene_config *scene, const struct effect *part)
{
    return part->options.given & BIT(OPTION_PRIORITY) ? part->options.priority : scene->priority;
}

/* The built-in fonts, whose names a board may use but not define. */
#define FONT_SMALL "small" /* 5 dots high */
#define FONT_TALL "tall"   /* 7 dots high */

struct font_config {
    char name[NAME_SIZE];
    char *file;               /* absolute, or as resolved against the board file's folder */
    unsigned size;            /* in dots; 0: chosen to suit the font and the display */
    char fallback[NAME_SIZE]; /* the font to try next, or empty; there are no loops */
    unsigned line, column;
};

struct board {
    char *path;
    struct chip_config *chips;
    size_t n_chips;
    struct output_config *outputs; /* lights, then displays, each in the file's order */
    size_t n_outputs;
    struct scene_config *scenes;
    size_t n_scenes;
    struct font_config *fonts;
    size_t n_fonts;
    struct rule_config *rules;
    size_t n_rules;
    struct report warnings; /* each "FILE:LINE:COLUMN: warning: cause" */
    enum on_stop on_stop;   /* keep or dark, for the LEDs whose outputs state nothing */
};

/*
 * `types` is NULL-terminated and outlives the board. Each touches no device, and returns NULL
 * after adding every error to the report. An empty file is an empty board.
 */
struct board *board_load(const char *path, const struct chip_type *const *types,
                         struct report *report);
struct board *board_parse(const char *path, const void *data, size_t size,
                          const struct chip_type *const *types, struct report *report);
/* Reads only the rules, which needs no chip types. The rest of the board is empty but for names. */
struct board *board_load_rules(const char *path, struct report *report);
void board_free(struct board *board);
