/* Decides which layer owns each LED of one chip. */
#pragma once

#include "backends/driver.h"
#include "daemon/model/output.h"

/* The elements of one output that are on this chip's matrix, or on its channels. */
struct binding {
    struct output *output;
    size_t first, count;
};

/* An LED, as the layer that owns it sees it. */
struct owned_led {
    uint32_t led;
    uint16_t x, y; /* the place on the layer's display */
    uint8_t component;
    /* Dots or pixels, from this one on, that lie in a row evenly spaced and equally bright. */
    uint16_t run;
    float gamma;
    float scale; /* the product of every brightness and the dim that apply, in linear light */
};

#define NO_ELEMENT UINT32_MAX

/* What an LED of a SHARE_COLORS needs beside that. */
struct led_color {
    const struct output *light; /* the light that names the LED, or NULL */
    float balance[COMPONENT_MONO];
    /* Under a light's layer, in the elements of that layer's output: */
    uint32_t element;
    uint32_t siblings[COMPONENT_MONO]; /* the red, green and blue of the light, or NO_ELEMENT */
};

/* What pixels.c has worked out for each byte of a picture's red, green and blue. */
struct pixel_table {
    float color[COMPONENT_MONO], balance[COMPONENT_MONO], gamma, scale;
    unsigned steps;
    uint32_t entries[COMPONENT_MONO][UINT8_MAX + 1];
    float lights[COMPONENT_MONO][UINT8_MAX + 1];
};

enum share_kind {
    SHARE_DOTS,   /* a display on a matrix of one colour: a picture under the chip's master */
    SHARE_COLORS, /* all else: each LED gets its component of a colour */
};

/* The LEDs of this chip that one layer owns. */
struct layer_share {
    struct layer *layer;
    enum share_kind kind;
    struct owned_led *leds;
    size_t count;
    bool fully_lit;    /* the chip runs the layer's curve, so a frame holds the curve's peak */
    bool under_master; /* the LEDs are on a matrix of one colour */
    /* For a display whose LEDs here are whole pixels of a colour matrix; else NULL. */
    struct pixel_table *pixel_table;

    /* Under the master only. */
    const uint16_t *gamma_table;
    bool on_off;     /* the dots have no levels of their own */
    bool undimmable; /* as last rendered: on-off dots, whose dimmer another lit layer needs too */
    float top_scale; /* the highest `scale` of the dots */
    float weight;    /* as last rendered: the level of the brightest dots against the master's */
};

struct composition {
    const struct chip *chip;
    struct binding *bindings;
    size_t n_bindings;
    double brightness;         /* the whole board's */
    const struct output *dims; /* see model/dims.h */
    enum on_stop on_stop; /* the board's once the daemon is stopping; until then ON_STOP_UNSTATED */
    /* Dark on purpose, and not by what the layers show: every LED, and as in struct frame. */
    bool left_dark;
    uint64_t channels_left_dark;
    bool dots_left_dark;
    bool stale; /* the shares are out of date, and may point to layers that are gone */

    size_t n_dots, n_leds;
    struct led_owner *owners;
    struct owned_led *owned_leds;
    struct led_color *colors; /* by the LED's number; NULL until an output needs them */
    struct layer_share *shares;
    size_t n_shares;
    uint16_t ceiling; /* see struct frame */

    /* As last rendered. */
    uint16_t *levels; /* dots, then channels */
    uint16_t master;
    float top_light;                   /* the highest peak of any share under the master */
    struct layer_share **dimmer_users; /* for on-off dots: room for a share at each dimmer */
    bool master_follows; /* one share has all the lit dots, so the master carries its level */
};

void composition_init(struct composition *composition, const struct chip *chip);
void composition_release(struct composition *composition);
void composition_bind(struct composition *composition, struct binding binding);
void composition_unbind_all(struct composition *composition);
/* Decides again who owns each LED, if the composition is stale. All rendering needs this first. */
void composition_resolve(struct composition *composition);
/* The layer that shows on this LED, or NULL. */
const struct layer *composition_layer(const struct composition *composition, unsigned led);
/* The gamma of the display or light from which `output` has this LED. */
double composition_gamma(const struct composition *composition, unsigned led,
                         const struct output *output);
