#include "daemon/requests/inherit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/model/new-picture.h"
#include "daemon/render/canvas.h"
#include "protocol/hash.h"

static struct rectangle whole(const struct layer *layer)
{
    return display_area(layer->output->config, layer->output->config);
}

static void add_piece(struct layer *layer, struct piece piece)
{
    piece.clip = rectangle_intersect(piece.clip, whole(layer));
    if (rectangle_is_empty(piece.clip))
        return;
    picture_ref(piece.picture);

    size_t count = 0;
    for (size_t i = 0; i < layer->n_pieces; i++)
        if (rectangle_covers(piece.clip, layer->pieces[i].clip))
            picture_unref(layer->pieces[i].picture);
        else
            layer->pieces[count++] = layer->pieces[i];
    layer->n_pieces = count;
    *APPEND(layer->pieces, layer->n_pieces) = piece;
}

void layer_fill(struct layer *layer, struct picture *picture)
{
    add_piece(layer, (struct piece){.picture = picture,
                                    .clip = whole(layer),
                                    .gain = 1,
                                    .start_gain = 1,
                                    .tint = COLOR_WHITE,
                                    .start_tint = COLOR_WHITE,
                                    .tint_beneath = COLOR_WHITE});
}

static float level_of(const struct layer *layer, usec_t now)
{
    struct sample sample = layer_sample(layer, now);

    return curve_value(&layer->curve, &sample, COMPONENT_MONO, 0);
}

static float peak_of(const struct layer *layer, usec_t now)
{
    struct sample peak = layer_peak(layer, now);

    return curve_peak_value(&layer->curve, &peak, COMPONENT_MONO, 0);
}

/* What a source has, within the new layer's display, that could be lit. */
enum content { CONTENT_NONE, CONTENT_DARK_FILL, CONTENT_SOME };

static bool reaches(const struct piece *piece, const struct layer *source,
                    const struct layer *layer)
{
    return rectangles_overlap(piece->clip,
                              display_area(source->output->config, layer->output->config));
}

static enum content content_of(const struct layer *source, const struct layer *layer, usec_t now)
{
    enum content content = CONTENT_NONE;

    for (const struct piece *piece = source->pieces; piece < source->pieces + source->n_pieces;
         piece++) {
        if (piece->gain <= 0 || !reaches(piece, source, layer) ||
            (piece->picture && picture_is_over(piece->picture, now)))
            continue;
        if (piece->picture || layer_curve_moves(source, now) || level_of(source, now) > 0)
            return CONTENT_SOME;
        content = CONTENT_DARK_FILL;
    }
    return content;
}

/* The layers that a new layer takes its picture from, from the bottom up. */
struct sources {
    const struct layer **layers;
    size_t count;
};

static void sources_release(struct sources *sources)
{
    free(sources->layers);
}

static int compare_layers(const void *a, const void *b)
{
    const struct layer *first = *(const struct layer *const *)a;
    const struct layer *second = *(const struct layer *const *)b;

    return layer_beats(first, second) - layer_beats(second, first);
}

static const struct layer *higher(const struct layer *a, const struct layer *b)
{
    return !a || (b && layer_beats(b, a)) ? b : a;
}

/* The highest layer of the output beneath `layer`, with `stand_in` in place of `previous`. */
static const struct layer *source_on(const struct output *output, const struct layer *layer,
                                     const struct layer *previous, const struct layer *stand_in)
{
    const struct layer *source =
        higher(output->default_layer, stand_in && stand_in->output == output ? stand_in : NULL);

    for (const struct layer *other = output->top; other; other = other->below) {
        const struct layer *replaced = other->inheritance.replaced;

        if (other->waiting || other == previous)
            continue;
        if (layer_beats(layer, other))
            return higher(source, other);
        /* A picture that lives on in a higher layer is still there for the layers in between. */
        if (replaced && layer_beats(layer, replaced))
            source = higher(source, replaced);
    }
    return source;
}

static struct sources find_sources(const struct outputs *outputs, const struct layer *layer,
                                   const struct layer *previous, const struct layer *stand_in)
{
    const struct output_config *display = layer->output->config;
    struct sources found = {xcalloc(1, sizeof(struct layer *))};
    size_t first = 0;

    for (size_t i = 0; i < outputs->count; i++) {
        if (!displays_overlap(outputs->all[i].config, display))
            continue;

        const struct layer *source = source_on(&outputs->all[i], layer, previous, stand_in);
        if (source)
            *APPEND(found.layers, found.count) = source;
    }
    qsort(found.layers, found.count, sizeof(struct layer *), compare_layers);
    for (size_t i = 0; i < found.count; i++)
        if (rectangle_covers(display_area(display, found.layers[i]->output->config), whole(layer)))
            first = i;
    found.count -= first;
    memmove(found.layers, found.layers + first, found.count * sizeof(struct layer *));
    return found;
}

/* A picture that moves, shows the time or is streamed is the same only as itself. */
static uint64_t identity_of(const struct picture *picture)
{
    return !picture ? 0
           : picture->kind == PICTURE_STILL && !picture->time && !picture->streamed
               ? picture->hash
               : (uintptr_t)picture;
}

/* The same for the same effects in the same places, so rewriting a source changes nothing. */
static uint64_t hash_sources(const struct sources *sources, const struct layer *layer, usec_t now)
{
    uint64_t hash = HASH_START;

    for (size_t i = 0; i < sources->count; i++) {
        const struct layer *source = sources->layers[i];
        struct rectangle area = display_area(layer->output->config, source->output->config);

        hash = HASH_VALUE(HASH_VALUE(HASH_VALUE(hash, area), source->fingerprint),
                          source->curve.color);
        hash = HASH_VALUE(hash, source->inheritance.sources_hash);
        /* A part that has faded out leaves a blink. A fade goes on from the levels that it found.
         */
        bool gone = !layer->inheritance.fades && peak_of(source, now) <= 0;
        hash = HASH_VALUE(hash, gone);
        for (size_t p = 0; p < source->n_pieces; p++) {
            uint64_t picture = identity_of(source->pieces[p].picture);
            hash = HASH_VALUE(hash, picture);
        }
    }
    return hash;
}

static float top_level(const struct sources *sources, const struct layer *layer,
                       float (*measure)(const struct layer *, usec_t), usec_t now)
{
    float level = 0;

    for (size_t i = 0; i < sources->count; i++)
        if (content_of(sources->layers[i], layer, now) != CONTENT_NONE)
            level = fmaxf(level, measure(sources->layers[i], now));
    return level;
}

/* The colour as it would be at full level, or `otherwise` if the colour is black. */
static struct color hue_of(struct sample color, struct color otherwise)
{
    float top = color.value[COMPONENT_MONO];
    struct color hue = otherwise;

    for (size_t c = 0; top > 0 && c < ARRAY_SIZE(hue.rgb); c++)
        hue.rgb[c] = (uint8_t)lroundf(color.value[c] / top * 255);
    return hue;
}

/*
 * A piece starts in the hue that it shows. It keeps that, unless the new effect has a hue itself.
 * The hue of a fade or blink that is being replaced does not last, as no layer would give it again.
 */
static void take_tints(struct piece *piece, const struct layer *layer, const struct layer *source,
                       usec_t now)
{
    struct sample sample = layer_sample(source, now);
    struct sample peak =
        curve_color_at_peak(&source->curve, curve_time(&source->curve, now), COMPONENT_MONO);

    peak.from_weight = 0;
    struct color lasting = hue_of(piece_color(source, piece, &peak), piece->tint);
    piece->start_tint = hue_of(piece_color(source, piece, &sample), lasting);
    if (!source->inheritance.active || source->output != layer->output ||
        strcmp(source->name, layer->name) != 0)
        piece->tint_beneath = lasting;
    piece->tint = curve_is_gray(&layer->curve) ? piece->tint_beneath : (struct color)COLOR_WHITE;
}

/* The source's pieces show at `start` times their present gain, and go on to `end` times theirs. */
static void copy_pieces(struct layer *layer, const struct layer *source, float start, float end,
                        usec_t now)
{
    struct rectangle area = display_area(layer->output->config, source->output->config);
    struct sample sample = layer_sample(source, now);

    /* Where the source has no picture, the source is dark and still hides the layers below. */
    if (layer->n_pieces &&
        (!source->n_pieces || !rectangle_covers(source->pieces[0].clip, whole(source))))
        add_piece(layer, (struct piece){.clip = area});
    for (size_t i = 0; i < source->n_pieces; i++) {
        struct piece piece = source->pieces[i];
        take_tints(&piece, layer, source, now);
        piece.x += area.x;
        piece.y += area.y;
        piece.clip.x += area.x;
        piece.clip.y += area.y;
        piece.start_gain = start * piece_gain(source, &piece, &sample);
        piece.gain *= end;
        add_piece(layer, piece);
    }
}

/*
 * Parts keep their levels against each other, except that a fade up brings in the parts that are
 * dark or moving, from where they are. A dark fill stays dark beside anything else.
 */
static void take_pictures(struct layer *layer, const struct sources *sources, enum content best,
                          usec_t now)
{
    bool fades = layer->inheritance.fades;
    bool brightens = fades && color_level(layer->curve.color) > 0;
    float (*measure)(const struct layer *, usec_t) = fades ? level_of : peak_of;
    float top = top_level(sources, layer, measure, now);

    for (size_t i = 0; i < sources->count; i++) {
        const struct layer *source = sources->layers[i];
        bool moves = layer_curve_moves(source, now);
        float share = top > 0 ? measure(source, now) / top : 1;

        if (content_of(source, layer, now) < best)
            copy_pieces(layer, source, 0, 0, now);
        else
            copy_pieces(layer, source, share, brightens && (moves || share <= 0) ? 1 : share, now);
    }
    for (size_t i = 0; !brightens && i < layer->n_pieces; i++) {
        struct piece *piece = &layer->pieces[i];
        if (fades && top > 0)
            piece->gain = piece->start_gain;
        piece->start_gain = piece->gain;
    }
}

/* Drops the pieces that several later pieces cover between them, so that their levels do not count.
 */
static void drop_hidden_pieces(struct layer *layer)
{
    struct rectangle display = whole(layer);
    AUTO_FREE bool *covered = xcalloc((size_t)display.width * display.height, sizeof(*covered));
    size_t first = layer->n_pieces;

    for (size_t i = layer->n_pieces; i-- > 0;) {
        struct piece piece = layer->pieces[i];
        bool shows = false;

        for (int y = piece.clip.y; y < piece.clip.y + piece.clip.height; y++) {
            bool *row = covered + (size_t)y * display.width + piece.clip.x;
            shows |= memchr(row, false, piece.clip.width) != NULL;
            memset(row, true, piece.clip.width);
        }
        if (shows)
            layer->pieces[--first] = piece;
        else
            picture_unref(piece.picture);
    }
    layer->n_pieces -= first;
    memmove(layer->pieces, layer->pieces + first, layer->n_pieces * sizeof(*layer->pieces));
}

/* Raises the gains until the highest is 1. Returns by how much the starting level must fall. */
static float normalise_gains(struct layer *layer)
{
    float top = 0, start_top = 0;

    for (size_t i = 0; i < layer->n_pieces; i++) {
        top = fmaxf(top, layer->pieces[i].gain);
        start_top = fmaxf(start_top, layer->pieces[i].start_gain);
    }
    for (size_t i = 0; top > 0 && i < layer->n_pieces; i++) {
        struct piece *piece = &layer->pieces[i];
        piece->gain /= top;
        piece->start_gain = start_top > 0 ? piece->start_gain / start_top : piece->gain;
    }
    return start_top;
}

/* Too many pieces to follow: the picture is kept as it stands. */
static void freeze_picture(struct layer *layer, usec_t now)
{
    const struct output_config *display = layer->output->config;
    struct picture *picture = picture_new_blank(display);

    canvas_flatten(layer, now, picture);
    picture_examine(picture);
    layer_fill(layer, picture);
    picture_unref(picture);
}

/* What the sources have for the layer. A region that was set dark is no picture for the display
 * around it. */
static enum content best_content(const struct sources *sources, const struct layer *layer,
                                 usec_t now)
{
    enum content best = CONTENT_NONE;

    for (size_t i = 0; i < sources->count; i++) {
        enum content content = content_of(sources->layers[i], layer, now);
        best = MAX(best, content);
    }
    if (best != CONTENT_DARK_FILL)
        return best;

    const struct layer *lowest = sources->layers[0];
    bool fills_display =
        content_of(lowest, layer, now) == CONTENT_DARK_FILL &&
        rectangle_covers(display_area(layer->output->config, lowest->output->config), whole(layer));
    return fills_display && layer->inheritance.fills ? best : CONTENT_NONE;
}

static bool is_plain_fill(const struct layer *layer)
{
    const struct piece *piece = layer->pieces;

    return layer->n_pieces == 1 && !piece->picture && piece->gain > 0 &&
           rectangle_covers(piece->clip, whole(layer));
}

static bool has_lit_piece(const struct layer *layer)
{
    for (size_t i = 0; i < layer->n_pieces; i++)
        if (layer->pieces[i].gain > 0)
            return true;
    return false;
}

/* Replaces the layer's pieces. Returns by how much the starting level must fall. */
static float take_pieces(struct layer *layer, const struct sources *sources, usec_t now)
{
    enum content best = best_content(sources, layer, now);

    layer_drop_pieces(layer);
    if (best != CONTENT_NONE)
        take_pictures(layer, sources, best, now);
    if (layer->n_pieces > 2)
        drop_hidden_pieces(layer);
    if (!has_lit_piece(layer) && layer->inheritance.fills)
        layer_fill(layer, NULL);
    else if (!layer->n_pieces)
        add_piece(layer, (struct piece){.clip = whole(layer)});
    /* A display that is one fill takes the effect's colour, as a light does. */
    if (is_plain_fill(layer))
        layer->pieces[0].tint = (struct color)COLOR_WHITE;

    float start_level = normalise_gains(layer);
    if (layer->n_pieces > PIECES_MAX)
        freeze_picture(layer, now);
    return start_level;
}

/* A copy with the layer's pictures and rank, held at the layer's highest level. */
static struct layer *copy_for_picture(const struct layer *layer, usec_t now)
{
    struct layer *copy = xcalloc(1, sizeof(*copy));
    uint8_t level = (uint8_t)lroundf(peak_of(layer, now) * 255);

    *copy = (struct layer){.output = layer->output,
                           .priority = layer->priority,
                           .order = layer->order,
                           .deadline = NEVER,
                           .fingerprint = layer->fingerprint};
    curve_init_steady(&copy->curve,
                      layer->curve.kind == CURVE_STEADY ? layer->curve.color
                                                        : (struct color){{level, level, level}},
                      now);
    for (size_t i = 0; i < layer->n_pieces; i++)
        add_piece(copy, layer->pieces[i]);
    return copy;
}

float layer_inherit(const struct outputs *outputs, struct layer *layer,
                    const struct layer *previous, usec_t now)
{
    struct inheritance *inheritance = &layer->inheritance;
    const struct layer *replaced =
        previous && previous->inheritance.active ? previous->inheritance.replaced : previous;

    inheritance->replaced = replaced ? copy_for_picture(replaced, now) : NULL;
    if (replaced && layer_beats(replaced, layer)) {
        inheritance->replaced->priority = layer->priority;
        inheritance->replaced->order = layer->order;
    }

    CLEANUP(sources_release)
    struct sources beneath = find_sources(outputs, layer, previous, inheritance->replaced);
    CLEANUP(sources_release)
    struct sources in_sight = find_sources(outputs, layer, previous, previous);
    inheritance->sources_hash = hash_sources(&beneath, layer, now);
    inheritance->fills = true;

    /* The parts go on from their levels in sight, unless those include pictures above this layer.
     */
    bool outranked = previous && layer_beats(previous, layer);
    float start_level = take_pieces(layer, outranked ? &beneath : &in_sight, now);
    /* A fade must not end up lighting every dot because the picture that it faded has gone. */
    inheritance->fills = !inheritance->fades || is_plain_fill(layer);
    return top_level(&in_sight, layer, level_of, now) * start_level;
}

bool layer_renew_picture(const struct outputs *outputs, struct layer *layer, usec_t now)
{
    struct inheritance *inheritance = &layer->inheritance;

    if (!inheritance->active || layer->waiting)
        return false;

    CLEANUP(sources_release)
    struct sources beneath = find_sources(outputs, layer, NULL, inheritance->replaced);
    uint64_t hash = hash_sources(&beneath, layer, now);
    if (hash == inheritance->sources_hash)
        return false;

    inheritance->sources_hash = hash;
    take_pieces(layer, &beneath, now);
    for (size_t i = 0; i < layer->n_pieces; i++)
        layer->pieces[i].start_gain = layer->pieces[i].gain;
    return true;
}
