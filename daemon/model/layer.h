/* A layer: one effect on one output, with its rank and its lifetime. */
#pragma once

#include "daemon/model/color-curve.h"
#include "daemon/model/picture.h"
#include "daemon/model/rectangle.h"

#define PIECES_MAX 16
#define DESCRIPTION_SIZE 160

struct output;
struct request;

/* Part of what a display's layer shows. Later pieces cover earlier pieces. */
struct piece {
    struct picture *picture; /* NULL: all dots */
    int x, y;                /* where the picture's own display lies on the layer's display */
    struct rectangle clip;
    float gain;       /* the piece's level against the layer's */
    float start_gain; /* the gain as a fade begins; the fade moves it to `gain` */
    /* The hues that go with those gains. Only a start between two hues has no full component. */
    struct color tint, start_tint;
    struct color tint_beneath; /* of an inherited piece, before the layer's own hue replaced it */
};

/* Whose clock tells that a layer has reached its last value. */
enum layer_timing { TIMED_BY_CURVE, TIMED_BY_PICTURE };

/* How a fade, blink, breath or pattern on a display takes its picture from the layers beneath it.
 */
struct inheritance {
    bool active;
    bool fades;
    bool fills; /* all dots show while no picture lies beneath */
    /* A copy of the layer that this layer replaced, which still gives its picture; or NULL. */
    struct layer *replaced;
    uint64_t sources_hash; /* of the layers from which the pieces were taken */
};

struct layer {
    struct layer *below;
    struct output *output;
    struct request *request; /* NULL for an effect of the board file */
    bool is_default;
    char name[NAME_SIZE];
    int32_t priority;
    uint64_t order; /* rises with each layer that is written */
    bool exact, sync;
    bool waiting; /* its request has not started, so the layer does not show */
    bool counted; /* the layer goes when its effect has ended */
    bool settled; /* the effect has reached its last value, and stays */
    enum layer_timing timed_by;
    usec_t deadline; /* of the layer's own timeout, or NEVER */
    size_t bytes;    /* as counted against the limit */
    char description[DESCRIPTION_SIZE];
    uint64_t fingerprint; /* the same for the same effect */

    struct color_curve curve;
    struct piece *pieces; /* displays only */
    size_t n_pieces;
    struct inheritance inheritance;
    double dim_level; /* dims only; see dims.h */
};

/* Takes NULL. */
void layer_free(struct layer *layer);
void layer_drop_pieces(struct layer *layer);

/* A piece's level against its layer's, at this sample of the layer's curve. */
float piece_gain(const struct layer *layer, const struct piece *piece, const struct sample *sample);
/* The colour of a white dot of the piece, at this sample of the layer's curve. */
struct sample piece_color(const struct layer *layer, const struct piece *piece,
                          const struct sample *sample);

static inline struct sample layer_sample(const struct layer *layer, usec_t now)
{
    return curve_sample(&layer->curve, curve_time(&layer->curve, now));
}

static inline struct sample layer_peak(const struct layer *layer, usec_t now)
{
    return curve_peak(&layer->curve, curve_time(&layer->curve, now));
}

/* Whether the layer's colour or level changes from now on. */
static inline bool layer_curve_moves(const struct layer *layer, usec_t now)
{
    return curve_moves(&layer->curve, curve_time(&layer->curve, now));
}

/* The first of the layer's pictures that moves, or NULL. */
struct picture *layer_moving_picture(const struct layer *layer, usec_t now);
bool layer_moves(const struct layer *layer, usec_t now);
bool layer_has_picture(const struct layer *layer, const struct picture *picture);
bool layer_shows_stream(const struct layer *layer);

/* Whether `a` shows where both layers would. */
bool layer_beats(const struct layer *a, const struct layer *b);
/* The clock that `timed_by` names. */
struct effect_clock *layer_clock(struct layer *layer);
/* The moment at which the layer reaches its last value, or NEVER. */
usec_t layer_end(const struct layer *layer);
/* The memory that the layer keeps. Pictures that it only borrows from other layers do not count. */
size_t layer_bytes(const struct layer *layer);
/* Whether a chip runs the effect. If not, `reason` says why, or is empty if nothing moves. */
bool layer_offloaded(const struct layer *layer, usec_t now, const char **reason);
