/* The reference's state, and what its layers show on one LED. Private to this folder. */
#pragma once

#include "tests/reference/picture.h"
#include "tests/reference/reference.h"

#define CHIPS_MAX 8
#define OUTPUTS_MAX 32
#define LAYERS_MAX 128 /* the daemon's 64, those that have just ended, and replaced ones */

/* A layer's LED shows the picture's dot x `weight` x `hue` x the effect's value. */
struct cell {
    const struct layer *source; /* of the picture; NULL for none, which counts as a lit dot */
    int x, y;                   /* in the picture */
    struct span weight;
    struct span hue;         /* the LED's component of a colour that is kept, against the largest */
    struct span hue_beneath; /* the same before the layer's own colour replaced it */
    const struct layer *origin; /* whose fill or picture this is */
    struct span fade_from;      /* where weight x hue x value begins */
};

/* What a layer shows at one moment. */
struct view {
    unsigned long edition; /* of the reference */
    usec_t moment;
    struct span has_picture;           /* 0 if a level effect shows all dots alike */
    bool has_parts;                    /* a picture or a fill lies beneath a level effect */
    uint64_t parts;                    /* a hash of the layers that the picture comes from */
    struct cell cells[REF_PLACES_MAX]; /* as the output's places */
};

/* What a fade found as it began. */
struct outset {
    struct span levels[REF_PLACES_MAX], lit[REF_PLACES_MAX]; /* as the output's places */
    struct span had_picture;
    uint64_t parts;
};

struct layer {
    const struct output *output; /* NULL in a free slot */
    struct ref_effect effect;
    struct ref_picture picture; /* its own text or drawing, if it has a width */
    uint32_t id;                /* 0 for a default */
    unsigned long order;        /* of writing */
    usec_t written, end;
    usec_t start; /* of the effect's clock */
    /* The level effect that replaced this layer. Only level effects see a layer that has an heir.
     */
    const struct layer *heir;
    struct outset outset;
    struct view *view; /* the last that view_of() worked out */
};

/* A request as it came. */
struct request {
    uint32_t id;
    struct ref_effect effect;
    struct ref_picture picture;
};

struct output {
    const struct ref_output *config;
    struct ref_place places[REF_PLACES_MAX];
    size_t n_places;
    const struct ref_place *place_of[CHIPS_MAX][REF_LEDS_MAX]; /* NULL for another's LED */
    double brightness;
    struct layer layers[LAYERS_MAX];
    struct view views[LAYERS_MAX];
    size_t n_layers;                    /* with free slots */
    struct request waiting[LAYERS_MAX]; /* in the order of coming */
    size_t n_waiting;
    struct layer on_stop; /* unless it keeps its light */
    struct view on_stop_view;
};

struct dim {
    uint32_t id;
    char name[REF_WORD_MAX];
    int priority;
    double level;
    usec_t end;
};

struct finish {
    uint32_t id;
    usec_t moment;
    const char *reason;
    bool by_chip;
};

struct reference {
    const struct ref_board *board;
    bool engines, stopped;
    usec_t now; /* up to which requests have had their turns */
    double brightness;
    struct output outputs[OUTPUTS_MAX];
    size_t n_outputs;
    struct dim dims[LAYERS_MAX];
    size_t n_dims;
    unsigned long edition;                      /* counts the changes of layers */
    struct finish finishes[REFERENCE_REQUESTS]; /* of the latest requests, in a ring */
    size_t n_requests;
};

/* A layer on one LED. Without a layer, the LED is dark. */
struct sight {
    const struct layer *layer;
    const struct ref_place *place;
    const struct cell *cell;
};

/* NULL if the output does not have that LED. */
const struct ref_place *place_in(const struct reference *reference, const struct output *output,
                                 const struct ref_chip *chip, int led);
/* The layer that wins an LED, of all layers or of the picture `beneath` one. It has no cell. */
struct sight winner(const struct reference *reference, const struct ref_chip *chip, int led,
                    usec_t moment, const struct layer *beneath);
/* The dot of the picture that a layer shows on an LED. Only a chase and a rainbow have `lag`. */
struct span dot_of(const struct reference *reference, struct sight sight, usec_t moment,
                   usec_t lag);
/* What a layer shows on an LED, but for its picture. */
struct span level_of(const struct reference *reference, struct sight sight, usec_t moment);

/* The brightest of the components that an RGB light has no LED for. */
struct span unseen_level(const struct reference *reference, struct sight sight, usec_t moment);
/* The brightest component of the colour that an LED's light shows. */
struct span brightest_level(const struct reference *reference, struct sight sight, usec_t moment);

/* A fade, blink, breath or pattern. */
bool is_level_effect(const struct ref_effect *effect);
/* Whether a layer's level may still change. */
bool level_moves(const struct reference *reference, const struct layer *layer, usec_t moment);
/* The most that a chip may take over a time: its engine may be 10% slow, and its oscillator too. */
usec_t at_the_latest(const struct reference *reference, usec_t duration);
