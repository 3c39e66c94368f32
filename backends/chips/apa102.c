/* APA102 and SK9822: clock and data. A pixel is a five-bit gain, then a byte for each colour. */
#include <string.h>

#include "backends/chips/checks.h"
#include "backends/chips/drivers.h"
#include "backends/chips/strip.h"

#define WORD_SIZE 4
#define PIXEL_MARK 0xe0
/* Each pixel delays the data by half a clock. */
#define PIXELS_PER_END_BYTE 16

enum { KEY_FINE_DIMMING = N_STRIP_KEYS };

static const struct key keys[] = {
    STRIP_KEYS(strip_rgb_orders, "bgr"),
    [KEY_FINE_DIMMING] = {"fine-dimming", KEY_BOOLEAN, "true"},
};

/*
 * An SK9822's gain sets a current, which is steady. An APA102's chops the light at about 440 Hz, so
 * it is kept for the faintest pixels, which have only eight steps without it.
 */
static uint16_t gain_up_to(const struct chip_config *config)
{
    if (!config->keys[KEY_FINE_DIMMING].part[0])
        return 0;
    return driver_of(config) == &sk9822_driver ? LEVEL_MAX : LEVEL_MAX / STRIP_GAIN_FULL;
}

static void setup(struct chip *chip)
{
    chip->dot_steps = STRIP_STEPS * (gain_up_to(chip->config) ? STRIP_GAIN_FULL : 1);
}

static uint8_t *put_words(uint8_t *bytes, const struct strip_block *block)
{
    uint8_t words[STRIP_BLOCK][WORD_SIZE];

    /* Vectorised. */
    for (unsigned i = 0; i < STRIP_BLOCK; i++) {
        words[i][0] = PIXEL_MARK | block->gains[i];
        words[i][1] = block->steps[0][i];
        words[i][2] = block->steps[1][i];
        words[i][3] = block->steps[2][i];
    }
    return mempcpy(bytes, words, block->count * sizeof(*words));
}

/*
 * The frame ends in zeros, and not in the datasheet's four bytes of ones. An SK9822 shows its
 * colour only at the next word of zeros, and the rest clocks that word through to the last pixel.
 */
static void update(struct chip *chip, const struct frame *frame, struct batch *batch)
{
    struct strip_frame strip;

    strip_begin(chip, frame, gain_up_to(chip->config), &strip);

    size_t n_end = WORD_SIZE + (strip.n_pixels + PIXELS_PER_END_BYTE - 1) / PIXELS_PER_END_BYTE;
    uint8_t *word = batch_write_room(batch, WORD_SIZE * (1 + (size_t)strip.n_pixels) + n_end);

    memset(word, 0, WORD_SIZE);
    word += WORD_SIZE;
    for (struct strip_block block; strip_next_block(&strip, &block);)
        word = put_words(word, &block);
    memset(word, 0, n_end);
    strip_end(chip, frame, &strip, batch);
}

static const struct assumption_check checks[] = {
    {"clock", "The clock reaches the last pixel in good shape.",
     .steps = {{ON_DISPLAY, "breathe blue 4s"}},
     .expect = "Every pixel breathes in blue, and the far end does not flash.",
     .remedy = {"speed", "1MHz"}},
    {"level", "A pixel's light is in proportion to its five-bit level, and looks steady.",
     .steps = {{ON_DISPLAY, "breathe 30% 8s"}},
     .expect = "A dim white comes and goes with no jump, flicker or change of hue.",
     .remedy = {"fine-dimming", "false"}},
    {NULL},
};

#define APA102_DRIVER(type_name)                                                              \
    {                                                                                         \
        .type = {STRIP_TYPE(type_name, keys), .speed_hz = 4000000, .speed_max_hz = 15000000}, \
        .checks = checks, .state_size = strip_state_size, .setup = setup, .update = update,   \
    }

const struct driver apa102_driver = APA102_DRIVER("apa102");
const struct driver sk9822_driver = APA102_DRIVER("sk9822");
