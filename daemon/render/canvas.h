/* From a layer's pictures to the levels of a chip's dots. */
#pragma once

#include "daemon/render/composition.h"

/* A layer's pieces at one moment. */
struct canvas {
    const struct piece *pieces;
    size_t count;
    bool on_off; /* the faint dots of a picture are dark */
    struct view views[PIECES_MAX];
    float gains[PIECES_MAX];
};

/* Dots side by side that one piece shows, and that lie evenly spaced in its picture. */
struct span {
    int count;
    const struct piece *piece;
    const uint8_t *dots; /* NULL if they are dark */
    unsigned channels;
    ptrdiff_t dot_bytes; /* 0 where one dot is stretched over them all */
};

void canvas_init(struct canvas *canvas, const struct layer *layer, usec_t now, bool on_off);
/* The piece that shows at a place on the layer's display, with its picture's colour there; or NULL.
 */
const struct piece *canvas_dot(const struct canvas *canvas, int x, int y, bool on_off,
                               struct color *color);
/* The span that begins at a place on the layer's display, of 1 to `most` dots. */
struct span canvas_span(const struct canvas *canvas, int x, int y, int most);
/* The perceptual value that an LED of one colour has there, against the layer's level. */
uint8_t canvas_pixel(const struct canvas *canvas, int x, int y);
/* Draws all of a layer's pieces, however many, as they start, into a picture of the display's size.
 */
void canvas_flatten(const struct layer *layer, usec_t now, struct picture *picture);
/* Draws the share's dots, at the share's weight. */
void canvas_paint(const struct canvas *canvas, const struct layer_share *share, uint16_t *dots);
/* Draws the dots of a share with one piece, as last rendered, at any position of the picture. */
void share_paint(const struct layer_share *share, int64_t position, uint16_t *dots);
