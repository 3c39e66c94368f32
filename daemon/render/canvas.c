#include "daemon/render/canvas.h"

#include <limits.h>

#include "daemon/render/light.h"

static void canvas_place(struct canvas *canvas, size_t index, int64_t position)
{
    const struct piece *piece = &canvas->pieces[index];

    canvas->views[index] = picture_view(piece->picture, position);
    canvas->views[index].left += piece->x;
    canvas->views[index].top += piece->y;
}

void canvas_init(struct canvas *canvas, const struct layer *layer, usec_t now, bool on_off)
{
    struct sample sample = layer_sample(layer, now);

    canvas->pieces = layer->pieces;
    canvas->count = layer->n_pieces;
    canvas->on_off = on_off;
    for (size_t i = 0; i < layer->n_pieces; i++) {
        const struct picture *picture = layer->pieces[i].picture;

        canvas->gains[i] = piece_gain(layer, &layer->pieces[i], &sample);
        if (picture)
            canvas_place(canvas, i, picture_position(picture, now));
    }
}

/* The channels of the dot at a place on the display, or NULL where the view has none. */
static const uint8_t *view_dot(const struct view *view, int x, int y)
{
    unsigned column = x - view->left;
    unsigned row = y - view->top;

    if (column >= view->span_x || row >= view->span_y)
        return NULL;
    if (view->span_x > view->width)
        column %= view->pitch;
    if (view->span_y > view->height)
        row %= view->pitch;
    if (column >= view->width || row >= view->height)
        return NULL;
    return view->pixels + (size_t)row * view->row_bytes + (size_t)column * view->column_bytes;
}

const struct piece *canvas_dot(const struct canvas *canvas, int x, int y, bool on_off,
                               struct color *color)
{
    size_t i = canvas->count;

    while (i > 0 && !rectangle_has_dot(canvas->pieces[i - 1].clip, x, y))
        i--;
    if (i-- == 0)
        return NULL;

    const struct piece *piece = &canvas->pieces[i];
    *color = (struct color)COLOR_WHITE;
    if (!piece->picture)
        return piece;

    const struct view *view = &canvas->views[i];
    const uint8_t *dot = view_dot(view, x, y);
    if (!dot || (on_off && dot_level(dot, view->channels) < piece->picture->faint_below))
        return NULL;
    for (size_t c = 0; c < ARRAY_SIZE(color->rgb); c++)
        color->rgb[c] = dot[view->channels == 1 ? 0 : c];
    return piece;
}

/* How far the view goes on from `x` as it is there: with dots of one copy, or with none. */
static int view_reach(const struct view *view, int x)
{
    if (x < view->left)
        return view->left - x;

    unsigned column = x - view->left;
    if (column >= view->span_x)
        return INT_MAX;
    if (view->span_x > view->width)
        column %= view->pitch;
    return (int)((column < view->width ? view->width : view->pitch) - column);
}

struct span canvas_span(const struct canvas *canvas, int x, int y, int most)
{
    static const uint8_t white = UINT8_MAX;

    for (size_t i = canvas->count; i-- > 0;) {
        const struct piece *piece = &canvas->pieces[i];
        const struct rectangle *clip = &piece->clip;
        const struct view *view = &canvas->views[i];

        if (!rectangle_has_dot(*clip, x, y)) {
            if (clip->x > x)
                most = MIN(most, clip->x - x);
            continue;
        }
        most = MIN(most, clip->x + clip->width - x);
        if (!piece->picture)
            return (struct span){most, piece, &white, .channels = 1};

        int reach = view_reach(view, x);
        return (struct span){MIN(most, reach), piece, view_dot(view, x, y), view->channels,
                             (ptrdiff_t)view->column_bytes};
    }
    return (struct span){most};
}

/* Above zero stays above zero. */
static uint8_t scaled(uint8_t value, float factor)
{
    return factor < 1 ? (uint8_t)ceilf((float)value * factor) : value;
}

uint8_t canvas_pixel(const struct canvas *canvas, int x, int y)
{
    struct color color;
    const struct piece *piece = canvas_dot(canvas, x, y, canvas->on_off, &color);

    return piece ? scaled(dot_level(color.rgb, 3), canvas->gains[piece - canvas->pieces]) : 0;
}

static void flatten_dot(const struct canvas *canvas, int x, int y, struct picture *picture)
{
    uint8_t *dot = picture->pixels + ((size_t)y * picture->width + x) * picture->channels;
    struct color color;
    const struct piece *piece = canvas_dot(canvas, x, y, false, &color);

    if (picture->channels == 1) {
        *dot = canvas_pixel(canvas, x, y);
        return;
    }
    for (size_t c = 0; c < ARRAY_SIZE(color.rgb); c++)
        dot[c] = piece ? scaled(color.rgb[c],
                                piece->start_gain * ((float)piece->start_tint.rgb[c] / 255))
                       : 0;
}

void canvas_flatten(const struct layer *layer, usec_t now, struct picture *picture)
{
    for (const struct piece *piece = layer->pieces; piece < layer->pieces + layer->n_pieces;
         piece++) {
        struct canvas canvas = {.pieces = piece, .count = 1, .gains = {piece->start_gain}};
        const struct rectangle *clip = &piece->clip;

        if (piece->picture)
            canvas_place(&canvas, 0, picture_position(piece->picture, now));
        for (int y = clip->y; y < clip->y + clip->height; y++)
            for (int x = clip->x; x < clip->x + clip->width; x++)
                flatten_dot(&canvas, x, y, picture);
    }
}

/* The fast path, for a run of dots that one picture has to itself. Returns false for any other. */
static bool paint_run(const struct layer_share *share, const struct canvas *canvas,
                      const struct owned_led *first, uint16_t *dots)
{
    const struct piece *piece = canvas->pieces;
    const struct view *view = canvas->views;
    int x = first->x, y = first->y, count = first->run;

    if (count < 2 || canvas->count != 1 || !piece->picture || view->pitch ||
        view->column_bytes != 1 || (canvas->on_off && piece->picture->faint_below) ||
        canvas->gains[0] < 1 || share->weight < 1 || first->scale != share->top_scale ||
        !rectangle_covers(piece->clip, (struct rectangle){x, y, count, 1}))
        return false;

    ptrdiff_t step = (int32_t)(first[1].led - first->led);
    uint16_t *line = dots + first->led;
    unsigned row = y - view->top;
    int begin = row < view->height ? CLAMP(view->left - x, 0, count) : count;
    int end = CLAMP(view->left + (int)view->width - x, begin, count);
    size_t from = (size_t)row * view->row_bytes + x - view->left;

    for (int i = 0; i < begin; i++)
        line[i * step] = 0;
    for (int i = begin; i < end; i++)
        line[i * step] = share->gamma_table[view->pixels[from + i]];
    for (int i = end; i < count; i++)
        line[i * step] = 0;
    return true;
}

void canvas_paint(const struct canvas *canvas, const struct layer_share *share, uint16_t *dots)
{
    for (size_t i = 0; i < share->count; i++) {
        const struct owned_led *owned = &share->leds[i];
        if (paint_run(share, canvas, owned, dots)) {
            i += owned->run - 1;
            continue;
        }

        uint16_t level = share->gamma_table[canvas_pixel(canvas, owned->x, owned->y)];

        if (level && (share->weight < 1 || owned->scale != share->top_scale))
            level = owned->scale <= 0 ? 0
                                      : to_level((float)level / LEVEL_MAX * share->weight *
                                                 (owned->scale / share->top_scale));
        dots[owned->led] = level;
    }
}

void share_paint(const struct layer_share *share, int64_t position, uint16_t *dots)
{
    const struct piece *piece = share->layer->pieces;
    struct canvas canvas = {
        .pieces = piece, .count = 1, .on_off = share->on_off, .gains = {piece->gain}};

    canvas_place(&canvas, 0, position);
    canvas_paint(&canvas, share, dots);
}
