/* WS2812B and SK6812: one wire, on which a pulse's length is a bit. SPI's MOSI makes the pulses. */
#include <string.h>

#include "backends/chips/checks.h"
#include "backends/chips/drivers.h"
#include "backends/chips/strip.h"

/*
 * Four clocks make a bit, so at 3 MHz a 0 is high for 333 ns and a 1 for 667 ns. Every byte ends
 * low, where a controller's pause between bytes does no harm.
 */
#define PULSE_0 0x8
#define PULSE_1 0xc
#define BYTES_PER_LED 4
#define SPEED_HZ 3000000
/* A WS2812B-V5 takes at most 380 ns for a 0, and an older one at least 650 ns for a 1. */
#define SPEED_MIN_HZ 2700000
#define SPEED_MAX_HZ 3070000
/* The WS2812B-V5 needs the longest: more than 280 us. */
#define RESET_TIME 300

static const struct key ws2812_keys[] = {STRIP_KEYS(strip_rgb_orders, "grb")};
static const struct key sk6812_keys[] = {STRIP_KEYS(strip_all_orders, "grbw")};

static void setup(struct chip *chip)
{
    chip->dot_steps = STRIP_STEPS;
}

/* The byte for the two lowest bits. */
#define PULSES(bits) (((bits)&2 ? PULSE_1 : PULSE_0) << 4 | ((bits)&1 ? PULSE_1 : PULSE_0))
#define LEDS_1(n)                                                       \
    {                                                                   \
        PULSES((n) >> 6), PULSES((n) >> 4), PULSES((n) >> 2), PULSES(n) \
    }
#define LEDS_4(n) LEDS_1(n), LEDS_1((n) + 1), LEDS_1((n) + 2), LEDS_1((n) + 3)
#define LEDS_16(n) LEDS_4(n), LEDS_4((n) + 4), LEDS_4((n) + 8), LEDS_4((n) + 12)
#define LEDS_64(n) LEDS_16(n), LEDS_16((n) + 16), LEDS_16((n) + 32), LEDS_16((n) + 48)

static const uint8_t pulses_of_steps[STRIP_STEPS + 1][BYTES_PER_LED] = {LEDS_64(0), LEDS_64(64),
                                                                        LEDS_64(128), LEDS_64(192)};

static uint8_t *put_pulses(uint8_t *bytes, const struct strip_block *block, unsigned n_leds)
{
    size_t count = block->count, pixel_bytes = (size_t)n_leds * BYTES_PER_LED;

    for (size_t led = 0; led < n_leds; led++)
        for (size_t i = 0; i < count; i++)
            memcpy(bytes + i * pixel_bytes + led * BYTES_PER_LED,
                   pulses_of_steps[block->steps[led][i]], BYTES_PER_LED);
    return bytes + count * pixel_bytes;
}

/*
 * A frame is one transfer, as a pause would end it. The reset after the pixels shows them. The one
 * before them is for controllers whose MOSI rests high, which the first pixel would take for a bit.
 * The two also make every frame long enough (96 bytes) for a Raspberry Pi to send it by DMA.
 */
static void update(struct chip *chip, const struct frame *frame, struct batch *batch)
{
    struct strip_frame strip;

    strip_begin(chip, frame, 0, &strip);

    size_t n_reset = (size_t)(chip->config->speed_hz * (usec_t)RESET_TIME / SECOND / 8) + 1;
    size_t n_pulses = (size_t)strip.n_pixels * strip.n_leds * BYTES_PER_LED;
    uint8_t *bytes = batch_write_room(batch, n_reset + n_pulses + n_reset);

    memset(bytes, 0, n_reset);
    bytes += n_reset;
    for (struct strip_block block; strip_next_block(&strip, &block);)
        bytes = put_pulses(bytes, &block, strip.n_leds);
    memset(bytes, 0, n_reset);
    strip_end(chip, frame, &strip, batch);
}

static const struct assumption_check checks[] = {
    {"pulses", "The SPI clock is steady and near `speed`, and a frame goes out without a pause.",
     .steps = {{ON_DISPLAY, "breathe blue 4s"}},
     .expect = "Every pixel breathes in blue. None is white or flashes in another colour.",
     .remedy = {"speed", "another, from 2.7MHz to 3.07MHz"}},
    {NULL},
};

#define WS2812_DRIVER(type_name, keys)                                                            \
    {                                                                                             \
        .type = {STRIP_TYPE(type_name, keys), .speed_hz = SPEED_HZ, .speed_min_hz = SPEED_MIN_HZ, \
                 .speed_max_hz = SPEED_MAX_HZ},                                                   \
        .checks = checks, .state_size = strip_state_size, .setup = setup, .update = update,       \
    }

const struct driver ws2812_driver = WS2812_DRIVER("ws2812", ws2812_keys);
const struct driver sk6812_driver = WS2812_DRIVER("sk6812", sk6812_keys);
