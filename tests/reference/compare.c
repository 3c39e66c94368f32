/* Knows how finely each chip can show a light, and compares the models with the reference. */
#include "tests/reference/compare.h"

#include <stdio.h>

#define FRAME (10 * MSEC)
#define SAVE_INTERVAL (500 * MSEC)
/* The second is for the tip of a steep pattern, which may hide between two samples of the first. */
static const usec_t lag_strides[] = {MSEC / 2, MSEC / 50};

/* In the models' light, where 1 is full duty. */
struct resolution {
    double full;    /* the most that the chip can show */
    double error;   /* of rounding */
    double dimmest; /* the lowest step */
};

#define PLAIN_SWITCH ((struct resolution){1, 0, 1})

/* Without engines and with them: all looks at an LED, and those that found only a range. */
static struct {
    unsigned long looks, ranges;
} tallies[2];

struct pair pair_start(struct rig *rig, const struct ref_board *board, bool engines)
{
    struct pair pair = {rig, reference_new(board, engines, rig_now(rig))};

    rig_start(rig);
    return pair;
}

void pair_free(struct pair pair)
{
    rig_free(pair.rig);
    reference_free(pair.reference);
}

/* Brings the reference up to the rig's clock. */
static usec_t catch_up(struct pair pair)
{
    reference_run(pair.reference, rig_now(pair.rig));
    return rig_now(pair.rig);
}

void pair_do(struct pair pair, const char *output, const char *effect)
{
    usec_t now = catch_up(pair);

    reference_request(pair.reference, now, rig_do(pair.rig, output, effect), output, effect);
}

void pair_draw(struct pair pair, const char *output, struct ref_frames frames, const char *options)
{
    usec_t now = catch_up(pair);
    const struct ref_output *display = ref_output_named(reference_board(pair.reference), output);
    uint32_t id =
        frames.channels == 3
            ? rig_draw_in_color(pair.rig, output, display->width, display->height, frames.count,
                                frames.pixels, frames.frame_ms, options)
            : rig_draw(pair.rig, output, frames.count, frames.pixels, frames.frame_ms, options);

    reference_draw(pair.reference, now, id, output, frames, options);
}

void pair_clear(struct pair pair, const char *output, const char *layer)
{
    reference_clear(pair.reference, catch_up(pair), output, layer);
    rig_clear(pair.rig, output, layer);
}

void pair_brightness(struct pair pair, const char *output, double brightness)
{
    reference_brightness(pair.reference, output, brightness);
    rig_brightness(pair.rig, output, brightness);
}

void pair_dim(struct pair pair, double level, const char *options)
{
    usec_t now = catch_up(pair);

    reference_dim(pair.reference, now, rig_dim(pair.rig, level, options), level, options);
}

void pair_restart(struct pair pair, bool crash)
{
    if (crash)
        rig_run(pair.rig, SAVE_INTERVAL);
    rig_restart(pair.rig, crash);
}

void pair_stop(struct pair pair)
{
    catch_up(pair);
    reference_stop(pair.reference);
    rig_stop(pair.rig);
}

static struct resolution resolution_of(const struct ref_chip *chip, int led, bool engines)
{
    switch (chip->type) {
    case REF_GPIO:
        return PLAIN_SWITCH;
    case REF_MAX7219: /* the odd 31sts, which a ramp may take half a 31st late */
        return (struct resolution){1, 1.5 / 31, 1.0 / 31};
    case REF_HT16K33: /* 16ths, which a ramp may take half a step late in a dimmed region */
        return (struct resolution){1, 1.0 / 16, 1.0 / 16};
    case REF_WS2812:
        return (struct resolution){1, 0.5 / 255, 1.0 / 255};
    case REF_APA102: /* a dim pixel has its 255 steps at a level of 1 in 31 */
        return (struct resolution){1, 0.5 / 255, 1.0 / 255 / 31};
    case REF_LV523X: /* a duty of up to 255 in 256 */
        return (struct resolution){255.0 / 256, 0.5 / 256, 1.0 / 256};
    case REF_LV5223GR: /* 32 currents */
        return led < 6 ? (struct resolution){1, 0.5 / 32, 1.0 / 32} : PLAIN_SWITCH;
    case REF_LV5230LG: /* two duties in 64ths, each from 2 up and without 63 */
        return led < 17 * 7 ? (struct resolution){1, 1.5 / 64, 2.0 / 64} : PLAIN_SWITCH;
    default: /* two factors in 255ths, whose product is rounded up beside a slope */
        return (struct resolution){1, (engines ? 2.0 : 1.0) / 255, 1.0 / 255};
    }
}

/* A component, once the brightest of its colour has been raised to the lowest step. */
static double raised(double light, double brightest, struct resolution resolution)
{
    double share = light < brightest ? light / brightest : light > 0;

    return fmax(light * resolution.full, share * resolution.dimmest);
}

/* The light that a chip may show for a wanted one. */
static struct span allowed_light(struct ref_light wanted, struct resolution resolution)
{
    /* The manual does not say how exact the daemon's own arithmetic is. */
    const double arithmetic = 0.0005;
    double error = resolution.error + arithmetic;
    struct span light = wanted.light;

    if (light.high == 0)
        return EXACTLY(0);

    struct span allowed = {raised(light.low, wanted.brightest.high, resolution) - error,
                           raised(light.high, wanted.brightest.low, resolution) + error};

    if (light.low == wanted.brightest.low && light.high == wanted.brightest.high) {
        allowed = (struct span){light.low * resolution.full - error,
                                light.high * resolution.full + error};
        wanted.leads = EXACTLY(1);
    }
    /* The brightest component is never dark. */
    return span_larger(allowed, span_times(wanted.leads, (struct span){light.low > 0 ? 1e-9 : 0,
                                                                       resolution.dimmest + 1e-9}));
}

/* Whether the reference has this light within a `step` more of lag. Counts each LED that differs.
 */
static bool light_fits(struct pair pair, const struct ref_chip *chip, const double *light,
                       usec_t moment, usec_t lag, usec_t step, unsigned *misses)
{
    bool fits = true;
    int count = (int)rig_led_count(pair.rig, chip->name);
    struct ref_light later[REF_LEDS_MAX], earlier[REF_LEDS_MAX];

    reference_light(pair.reference, chip, moment, lag, later);
    reference_light(pair.reference, chip, moment, lag + step, earlier);
    for (int led = 0; led < count; led++) {
        struct resolution resolution =
            resolution_of(chip, led, reference_has_engines(pair.reference));
        struct span allowed = span_either(allowed_light(later[led], resolution),
                                          allowed_light(earlier[led], resolution));

        if (light[led] < allowed.low || light[led] > allowed.high) {
            misses[led]++;
            fits = false;
        }
    }
    return fits;
}

static void check_chip(struct pair pair, const struct ref_chip *chip, usec_t slack,
                       const char *context)
{
    const double *light = rig_light(pair.rig, chip->name);
    usec_t now = catch_up(pair), step = MIN(slack, MSEC);
    unsigned misses[REF_LEDS_MAX] = {0};
    int led = 0;

    for (size_t pass = 0; pass < ARRAY_SIZE(lag_strides); pass++)
        for (usec_t ago = 0; ago + step <= slack; ago += MSEC)
            for (usec_t lag = 0; lag < FRAME && ago + lag + step <= slack; lag += lag_strides[pass])
                if (light_fits(pair, chip, light, now - ago, lag, step, misses))
                    return;
    for (int i = 0; i < REF_LEDS_MAX; i++)
        led = misses[i] > misses[led] ? i : led;

    struct ref_light wanted[REF_LEDS_MAX];

    reference_light(pair.reference, chip, now, 0, wanted);
    fail_msg("%s: at %.3f s, LED %d of %s shows %.4g, and the reference has %.4g to %.4g", context,
             (double)now / SECOND, led, chip->name, light[led], wanted[led].light.low,
             wanted[led].light.high);
}

static void tally(struct pair pair, const struct ref_chip *chip)
{
    bool engines = reference_has_engines(pair.reference);
    struct ref_light wanted[REF_LEDS_MAX];

    reference_light(pair.reference, chip, rig_now(pair.rig), 0, wanted);
    for (size_t led = 0; led < rig_led_count(pair.rig, chip->name); led++) {
        tallies[engines].looks++;
        tallies[engines].ranges += wanted[led].light.low != wanted[led].light.high;
    }
}

void assert_light_is_right(struct pair pair, usec_t slack, const char *context)
{
    assert_true(slack <= REFERENCE_PAST);
    for (const struct ref_chip *chip = reference_board(pair.reference)->chips; chip->name; chip++) {
        check_chip(pair, chip, slack, context);
        tally(pair, chip);
    }
}

void assert_finishes_are_right(struct pair pair, usec_t slack, const char *context)
{
    usec_t now = catch_up(pair);

    for (size_t slot = 0; slot < REFERENCE_REQUESTS && reference_id(pair.reference, slot); slot++) {
        uint32_t id = reference_id(pair.reference, slot);
        const char *reason = rig_finished(pair.rig, id);
        const char *due = reference_finished(pair.reference, slot, now);

        if (due && strcmp(reason, due) != 0 &&
            strcmp(reason, reference_finished(pair.reference, slot, now - slack)) != 0)
            fail_msg("%s: at %.3f s, id %u has finished as \"%s\", and in the reference as \"%s\"",
                     context, (double)now / SECOND, id, reason, due);
    }
}

void print_share_of_ranges(void)
{
    for (size_t engines = 0; engines < ARRAY_SIZE(tallies); engines++)
        if (tallies[engines].looks)
            printf("# %s engines, %.2f%% of %lu looks at an LED found only a range\n",
                   engines ? "with" : "without",
                   100.0 * (double)tallies[engines].ranges / (double)tallies[engines].looks,
                   tallies[engines].looks);
    memset(tallies, 0, sizeof(tallies));
}
