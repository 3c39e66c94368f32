#include "daemon/model/wave.h"

#include <stdlib.h>

/* A chase moves in parts of a dot, so that the next dot fades in. */
#define CHASE_STEPS 32
#define HUE_STEPS (HUE_CORNERS * UINT8_MAX)

struct color hue_corner(unsigned index)
{
    static const struct color corners[HUE_CORNERS] = {{{255, 0, 0}}, {{255, 255, 0}},
                                                      {{0, 255, 0}}, {{0, 255, 255}},
                                                      {{0, 0, 255}}, {{255, 0, 255}}};

    return corners[index % HUE_CORNERS];
}

unsigned wave_channels(const struct wave *wave)
{
    return wave->kind == WAVE_RAINBOW ? 3 : 1;
}

static int64_t cycle_steps(const struct wave *wave)
{
    return wave->kind == WAVE_RAINBOW ? HUE_STEPS : (int64_t)wave->length * CHASE_STEPS;
}

int64_t wave_position(const struct wave *wave, usec_t time)
{
    return time % wave->period * cycle_steps(wave) / wave->period;
}

usec_t wave_next_step(const struct wave *wave, usec_t time)
{
    int64_t steps = cycle_steps(wave);

    return time - time % wave->period +
           ((wave_position(wave, time) + 1) * wave->period + steps - 1) / steps;
}

static bool moves_backwards(const struct wave *wave)
{
    return wave->direction == DIRECTION_LEFT || wave->direction == DIRECTION_UP;
}

static void paint_chase(const struct wave *wave, unsigned position, uint8_t *line)
{
    unsigned cycle = cycle_steps(wave);
    unsigned tail = MAX(cycle / 3, MIN(2 * CHASE_STEPS, cycle / 2));

    for (unsigned i = 0; i < wave->length; i++) {
        unsigned behind = (position + cycle - i * CHASE_STEPS) % cycle;
        unsigned ahead = cycle - behind;
        unsigned falling = behind < tail ? UINT8_MAX * (tail - behind) / tail : 0;
        unsigned rising = ahead < CHASE_STEPS ? UINT8_MAX * (CHASE_STEPS - ahead) / CHASE_STEPS : 0;

        line[moves_backwards(wave) ? wave->length - 1 - i : i] = MAX(falling, rising);
    }
}

/* A component is full within a sixth of the circle of its own hue, and dark beyond a third. */
static uint8_t hue_component(int distance)
{
    return CLAMP(2 * UINT8_MAX - abs(distance), 0, UINT8_MAX);
}

static void paint_rainbow(const struct wave *wave, unsigned position, uint8_t *line)
{
    const int third = HUE_STEPS / 3;
    unsigned first_hue = moves_backwards(wave) ? position : HUE_STEPS - position;
    /* With 32 bits of fraction, rounded up, the sum has the whole part that a division gives. */
    uint64_t stride = (((uint64_t)HUE_STEPS << 32) + wave->length - 1) / wave->length;
    uint64_t sum = (uint64_t)first_hue << 32;

    for (const uint8_t *end = line + (size_t)3 * wave->length; line < end; sum += stride) {
        int hue = (int)(sum >> 32);

        hue -= hue >= HUE_STEPS ? HUE_STEPS : 0;
        *line++ = hue_component(MIN(hue, HUE_STEPS - hue));
        *line++ = hue_component(hue - third);
        *line++ = hue_component(hue - 2 * third);
    }
}

void wave_paint(const struct wave *wave, int64_t position, uint8_t *line)
{
    (wave->kind == WAVE_RAINBOW ? paint_rainbow : paint_chase)(wave, position, line);
}
