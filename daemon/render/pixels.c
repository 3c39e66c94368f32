#include "daemon/render/pixels.h"

#include <string.h>

#include "daemon/render/light.h"

/* In a table's entry, beside the level. */
#define ENTRY_KNOWN BIT(16)
#define ENTRY_PLAIN BIT(17) /* the level holds whatever the pixel's other components are */

static bool same_floats(const float *a, const float *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (a[i] != b[i])
            return false;
    return true;
}

/* Empties the table, unless it was filled for the same colour and for LEDs like this one. */
static void tune_table(struct pixel_table *table, const struct sample *color,
                       const struct owned_led *owned, const float *balance, unsigned steps)
{
    if (same_floats(table->color, color->value, COMPONENT_MONO) && table->gamma == owned->gamma &&
        table->scale == owned->scale && same_floats(table->balance, balance, COMPONENT_MONO) &&
        table->steps == steps)
        return;
    memcpy(table->color, color->value, sizeof(table->color));
    memcpy(table->balance, balance, sizeof(table->balance));
    table->gamma = owned->gamma;
    table->scale = owned->scale;
    table->steps = steps;
    memset(table->entries, 0, sizeof(table->entries));
}

static float value_of(const struct pixel_table *table, enum component c, uint8_t byte)
{
    return table->color[c] * ((float)byte / 255);
}

static void fill_entry(struct pixel_table *table, enum component c, uint8_t byte)
{
    float light =
        to_linear(value_of(table, c, byte), table->gamma) * table->scale * table->balance[c];
    bool plain = light <= 0 || !is_below_half_a_step(light, table->steps);

    table->lights[c][byte] = light;
    table->entries[c][byte] = to_level(light) | ENTRY_KNOWN | (plain ? ENTRY_PLAIN : 0);
}

/* For a pixel with a component that is new to the table, or so faint that it may be dropped. */
static void paint_with_care(struct pixel_table *table, const uint8_t *dot, size_t next_channel,
                            uint16_t *levels)
{
    float brightest = 0, most_light = 0;

    for (enum component c = 0; c < COMPONENT_MONO; c++) {
        uint8_t byte = dot[c * next_channel];

        if (!table->entries[c][byte])
            fill_entry(table, c, byte);
        brightest = MAX(brightest, value_of(table, c, byte));
        most_light = MAX(most_light, table->lights[c][byte]);
    }
    for (enum component c = 0; c < COMPONENT_MONO; c++) {
        uint8_t byte = dot[c * next_channel];
        bool stays = table->entries[c][byte] & ENTRY_PLAIN ||
                     value_of(table, c, byte) >= brightest ||
                     faint_light_stays(table->lights[c][byte], most_light);

        levels[c] = stays ? (uint16_t)table->entries[c][byte] : 0;
    }
}

/* `step` leads from a pixel's levels to those of the next. */
static void paint_span(struct pixel_table *table, const struct span *span, uint16_t *levels,
                       ptrdiff_t step)
{
    size_t next_channel = span->channels > 1;

    for (ptrdiff_t i = 0; i < span->count; i++) {
        const uint8_t *dot = span->dots + i * span->dot_bytes;
        uint16_t *pixel = levels + i * step;
        uint32_t red = table->entries[0][dot[0]];
        uint32_t green = table->entries[1][dot[next_channel]];
        uint32_t blue = table->entries[2][dot[2 * next_channel]];

        if (red & green & blue & ENTRY_PLAIN) {
            pixel[0] = (uint16_t)red;
            pixel[1] = (uint16_t)green;
            pixel[2] = (uint16_t)blue;
        } else {
            paint_with_care(table, dot, next_channel, pixel);
        }
    }
}

static void paint_run(const struct colors *colors, const struct owned_led *first, uint16_t *levels)
{
    const struct composition *composition = colors->composition;
    struct pixel_table *table = colors->share->pixel_table;
    ptrdiff_t step = first->run > 1 ? (int32_t)(first[COMPONENT_MONO].led - first->led) : 0;
    struct span span;

    for (int done = 0; done < first->run; done += span.count) {
        span = canvas_span(&colors->canvas, first->x + done, first->y, first->run - done);
        if (!span.dots)
            continue;

        struct sample color = piece_color(colors->share->layer, span.piece, &colors->sample);
        tune_table(table, &color, first, composition->colors[first->led].balance,
                   composition->chip->dot_steps);
        paint_span(table, &span, levels + first->led + done * step, step);
    }
}

void pixels_paint(const struct colors *colors, uint16_t *levels)
{
    const struct layer_share *share = colors->share;

    for (size_t i = 0; i < share->count; i += (size_t)COMPONENT_MONO * share->leds[i].run)
        paint_run(colors, &share->leds[i], levels);
}
