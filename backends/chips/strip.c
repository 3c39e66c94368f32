#include "backends/chips/strip.h"

#include <string.h>

#define SCALE_FULL 65536U
#define ONE_STEP ((int)LEVEL_MAX / STRIP_STEPS)
/* Odd, and with no pattern in its bits: 2^64 over the golden ratio. */
#define HASH_FACTOR UINT64_C(0x9e3779b97f4a7c15)

enum { RED, GREEN, BLUE, WHITE };
enum wiring { WIRING_ROWS, WIRING_COLUMNS };

#define RGB_ORDERS "rgb", "rbg", "grb", "gbr", "brg", "bgr"

const char *const strip_rgb_orders[] = {RGB_ORDERS, NULL};
const char *const strip_all_orders[] = {"rgbw", "rbgw", "grbw", "gbrw",     "brgw", "bgrw", "wrgb",
                                        "wrbg", "wgrb", "wgbr", "wbrg",     "wbgr", "rwgb", "rwbg",
                                        "gwrb", "gwbr", "bwrg", "bwgr",     "rgwb", "rbwg", "grwb",
                                        "gbwr", "brwg", "bgwr", RGB_ORDERS, NULL};
const char *const strip_wirings[] = {[WIRING_ROWS] = "rows", [WIRING_COLUMNS] = "columns", NULL};

const struct synonym strip_foreign_keys[] = {
    {"cascaded", "pixels"},   {"count", "pixels"},      {"leds", "pixels"},
    {"length", "pixels"},     {"num_led", "pixels"},    {"color-order", "order"},
    {"pixel_order", "order"}, {"zigzag", "serpentine"}, {NULL},
};

/* A hash in place of the pixels, since the state is copied for each frame that is made ahead. */
struct strip_state {
    uint64_t shown;
};

static int64_t setting(const struct chip_config *config, unsigned key)
{
    return config->keys[key].part[0];
}

void strip_shape(const struct chip_config *config, struct chip_shape *shape)
{
    unsigned pixels = MAX(setting(config, STRIP_KEY_PIXELS), 1);
    unsigned width = setting(config, STRIP_KEY_WIDTH) ? setting(config, STRIP_KEY_WIDTH) : pixels;

    *shape =
        (struct chip_shape){.width = width, .height = (pixels + width - 1) / width, .color = true};
}

/* The pixels in a row or a column of the fold. */
static unsigned line_length(const struct chip_config *config)
{
    bool in_columns = setting(config, STRIP_KEY_WIRING) == WIRING_COLUMNS;

    return in_columns ? config->shape.height : config->shape.width;
}

unsigned strip_dot_of_pixel(const struct chip_config *config, unsigned pixel)
{
    bool in_columns = setting(config, STRIP_KEY_WIRING) == WIRING_COLUMNS;
    unsigned width = config->shape.width, length = line_length(config);
    unsigned line = pixel / length, along = pixel % length;

    if (setting(config, STRIP_KEY_SERPENTINE) && line % 2)
        along = length - 1 - along;
    return in_columns ? along * width + line : line * width + along;
}

int strip_check(const struct chip_config *config, const char **key, struct error *error)
{
    unsigned pixels = setting(config, STRIP_KEY_PIXELS);

    if (pixels % config->shape.width == 0)
        return 0;
    *key = config->type->keys[STRIP_KEY_WIDTH].name;
    return error_set(error, EINVAL,
                     "\"pixels\" (%u) does not make whole rows of %u; it counts the whole strip",
                     pixels, config->shape.width);
}

size_t strip_state_size(const struct chip_config *config)
{
    return sizeof(struct strip_state);
}

/* The levels of a block's pixels. */
struct levels {
    uint16_t of[BLUE + 1][STRIP_BLOCK];
};

/* Along one line of the fold, the dots are evenly spaced. */
static void gather(const struct strip_frame *strip, unsigned first, unsigned count,
                   struct levels *levels)
{
    const struct chip_config *config = strip->config;
    unsigned length = line_length(config);

    if (count < STRIP_BLOCK)
        *levels = (struct levels){0};
    for (unsigned i = 0; i < count;) {
        unsigned end = MIN(i + length - (first + i) % length, count);
        ptrdiff_t at = (ptrdiff_t)3 * (int)strip_dot_of_pixel(config, first + i);
        ptrdiff_t step = (ptrdiff_t)3 * (int)strip_dot_of_pixel(config, first + i + 1) - at;

        for (; i < end; i++, at += step) {
            levels->of[RED][i] = strip->dots[at + RED];
            levels->of[GREEN][i] = strip->dots[at + GREEN];
            levels->of[BLUE][i] = strip->dots[at + BLUE];
        }
    }
}

static void scale_levels(uint16_t *levels, uint16_t scale)
{
    /* Vectorised. */
    for (unsigned i = 0; i < STRIP_BLOCK; i++)
        levels[i] = ((uint32_t)levels[i] * scale + SCALE_FULL - 1) / SCALE_FULL;
}

static uint16_t peak_of(const struct levels *levels, unsigned i)
{
    uint16_t red = levels->of[RED][i], green = levels->of[GREEN][i], blue = levels->of[BLUE][i];
    uint16_t most = MAX(red, green);

    return MAX(most, blue);
}

/* Returns whether any lit pixel has less than the full gain. */
static bool choose_gains(const struct levels *restrict levels, uint16_t gain_up_to,
                         uint8_t *restrict gains)
{
    uint16_t lowered = 0;

    /* Vectorised. */
    for (unsigned i = 0; i < STRIP_BLOCK; i++) {
        uint16_t peak = peak_of(levels, i);

        gains[i] = peak <= gain_up_to ? 1 : STRIP_GAIN_FULL;
        lowered |= peak <= gain_up_to ? peak : 0;
    }
    if (gain_up_to <= LEVEL_MAX / STRIP_GAIN_FULL)
        return lowered;

    /* Vectorised. */
    for (unsigned i = 0; i < STRIP_BLOCK; i++) {
        uint16_t peak = peak_of(levels, i);
        uint8_t gain = (peak * STRIP_GAIN_FULL + LEVEL_MAX - 1) / LEVEL_MAX;

        gains[i] = MAX(gains[i], gain);
    }
    return lowered;
}

/* Neither x86-64 nor arm64 divides vectors of integers. A float holds these numbers exactly. */
static void make_up_for_gains(uint16_t *restrict levels, const uint8_t *restrict gains)
{
    /* Vectorised. */
    for (unsigned i = 0; i < STRIP_BLOCK; i++)
        levels[i] = (int)((float)levels[i] * STRIP_GAIN_FULL / (float)gains[i]);
}

/*
 * Rounds to the nearest step, but gives a level of `least_lit` or more at least one step. A high
 * gain or the power limit makes some components of a pixel fainter than that, and lifting those to
 * a whole step would change the hue.
 */
static void round_levels(const uint16_t *restrict levels, const uint16_t *restrict least_lit,
                         uint8_t *restrict steps)
{
    /* Vectorised. */
    for (unsigned i = 0; i < STRIP_BLOCK; i++) {
        uint16_t raised = MIN(levels[i], (uint16_t)(LEVEL_MAX - ONE_STEP / 2)) + ONE_STEP / 2;
        uint8_t nearest = raised / ONE_STEP;
        uint8_t lit = levels[i] >= least_lit[i];

        steps[i] = MAX(nearest, lit);
    }
}

static void find_least_lit(const struct levels *restrict levels, uint16_t *restrict least_lit)
{
    /* Vectorised. */
    for (unsigned i = 0; i < STRIP_BLOCK; i++) {
        uint16_t peak = peak_of(levels, i);
        uint16_t top = CLAMP(peak, (uint16_t)1, (uint16_t)ONE_STEP);

        least_lit[i] = (uint16_t)(top + 1) / 2;
    }
}

static void take_out_white(uint8_t *restrict red, uint8_t *restrict green, uint8_t *restrict blue,
                           uint8_t *restrict white)
{
    /* Vectorised. */
    for (unsigned i = 0; i < STRIP_BLOCK; i++) {
        uint8_t least = MIN(red[i], green[i]);

        white[i] = MIN(least, blue[i]);
        red[i] -= white[i];
        green[i] -= white[i];
        blue[i] -= white[i];
    }
}

static void round_block(const struct strip_frame *strip, unsigned first, struct strip_block *block)
{
    const uint8_t *place = strip->place;
    uint16_t least_lit[STRIP_BLOCK];
    struct levels levels;

    block->count = MIN(strip->n_pixels - first, STRIP_BLOCK);
    gather(strip, first, block->count, &levels);
    for (unsigned c = RED; c <= BLUE && strip->scale < SCALE_FULL; c++)
        scale_levels(levels.of[c], strip->scale);
    if (!strip->gain_up_to)
        memset(block->gains, STRIP_GAIN_FULL, STRIP_BLOCK);
    else if (choose_gains(&levels, strip->gain_up_to, block->gains))
        for (unsigned c = RED; c <= BLUE; c++)
            make_up_for_gains(levels.of[c], block->gains);

    find_least_lit(&levels, least_lit);
    for (unsigned c = RED; c <= BLUE; c++)
        round_levels(levels.of[c], least_lit, block->steps[place[c]]);
    if (strip->n_leds > WHITE)
        take_out_white(block->steps[place[RED]], block->steps[place[GREEN]],
                       block->steps[place[BLUE]], block->steps[place[WHITE]]);
    else
        memset(block->steps[WHITE], 0, STRIP_BLOCK);
}

/* The shift brings a change in the high bits down again. */
static uint64_t stir(uint64_t hash)
{
    hash *= HASH_FACTOR;
    return hash ^ hash >> 32;
}

/* Eight bytes at a time. Stirred once, a change in the top byte could be undone by the next word.
 */
static uint64_t hash_plane(uint64_t hash, const uint8_t *plane)
{
    for (size_t i = 0; i < STRIP_BLOCK; i += sizeof(hash)) {
        uint64_t word;

        memcpy(&word, plane + i, sizeof(word));
        hash = stir(stir(hash ^ word));
    }
    return hash;
}

bool strip_next_block(struct strip_frame *strip, struct strip_block *block)
{
    if (strip->n_done == strip->n_pixels)
        return false;
    round_block(strip, strip->n_done, block);
    strip->n_done += block->count;
    if (strip->gain_up_to)
        strip->hash = hash_plane(strip->hash, block->gains);
    for (unsigned led = 0; led < strip->n_leds; led++)
        strip->hash = hash_plane(strip->hash, block->steps[led]);
    return true;
}

static uint32_t block_load(const struct strip_block *block)
{
    uint32_t load = 0;

    /* Vectorised. */
    for (unsigned i = 0; i < STRIP_BLOCK; i++)
        load += block->gains[i] *
                (block->steps[0][i] + block->steps[1][i] + block->steps[2][i] + block->steps[3][i]);
    return load;
}

/* The current, where one LED at full is STRIP_STEPS * STRIP_GAIN_FULL. */
static uint64_t find_load(const struct strip_frame *strip)
{
    struct strip_block block;
    uint64_t load = 0;

    for (unsigned first = 0; first < strip->n_pixels; first += STRIP_BLOCK) {
        round_block(strip, first, &block);
        load += block_load(&block);
    }
    return load;
}

static uint64_t load_allowed(const struct chip_config *config)
{
    return setting(config, STRIP_KEY_POWER_LIMIT) * STRIP_STEPS * STRIP_GAIN_FULL /
           setting(config, STRIP_KEY_LED_CURRENT);
}

/*
 * Rounding can add half a step to every LED, which on a long strip is amperes. In a varied picture
 * the errors cancel, and a calculated scale lands just below the limit. Otherwise the scale is
 * found by halving, from the steps that would be sent. Returns their load.
 */
static uint64_t scale_down(struct strip_frame *strip, uint64_t wanted, uint64_t allowed)
{
    uint64_t slack = allowed / 256;
    uint32_t fits = 0;

    strip->scale = (allowed - slack / 2) * SCALE_FULL / wanted;
    uint64_t calculated = find_load(strip);
    if (calculated <= allowed && calculated >= allowed - slack)
        return calculated;

    for (uint32_t bit = SCALE_FULL / 2; bit; bit /= 2) {
        strip->scale = fits | bit;
        if (find_load(strip) <= allowed)
            fits = strip->scale;
    }
    strip->scale = fits;
    return find_load(strip);
}

static void read_order(const struct chip_config *config, struct strip_frame *strip)
{
    static const char letters[] = "rgbw";
    const struct key *key = &config->type->keys[STRIP_KEY_ORDER];
    const char *order = key->choices[setting(config, STRIP_KEY_ORDER)];

    strip->n_leds = strlen(order);
    strip->place[WHITE] = WHITE;
    for (unsigned i = 0; i < strip->n_leds; i++)
        strip->place[strchr(letters, order[i]) - letters] = i;
}

void strip_begin(struct chip *chip, const struct frame *frame, uint16_t gain_up_to,
                 struct strip_frame *strip)
{
    *strip = (struct strip_frame){.config = chip->config,
                                  .dots = frame->dots,
                                  .n_pixels = setting(chip->config, STRIP_KEY_PIXELS),
                                  .gain_up_to = gain_up_to,
                                  .scale = SCALE_FULL,
                                  .hash = HASH_FACTOR};
    read_order(chip->config, strip);
    chip->power_cut = 0;
    if (setting(chip->config, STRIP_KEY_POWER_LIMIT) == KEY_OFF)
        return;

    uint64_t wanted = find_load(strip), allowed = load_allowed(chip->config);
    if (wanted > allowed)
        chip->power_cut = 1 - (double)scale_down(strip, wanted, allowed) / (double)wanted;
}

void strip_end(struct chip *chip, const struct frame *frame, const struct strip_frame *strip,
               struct batch *batch)
{
    struct strip_state *state = chip->state;

    if (strip->hash == state->shown && !(frame->causes & (CAUSE_START | CAUSE_REFRESH)))
        batch_reset(batch);
    state->shown = strip->hash;
}
