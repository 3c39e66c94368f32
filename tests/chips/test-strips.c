/* The drivers of the WS2812B, SK6812, APA102 and SK9822. */
#include <stdlib.h>

#include "tests/chips/driven.h"
#include "tests/support/rig.h"

#define STRIP(type, keys) "type: " type ", spi: 0.0, " keys
#define STEP 257        /* the level of one step in 255 */
#define RESET_BYTES 113 /* 300 us at 3 MHz are 112.5 */

static void set_dot(struct driven *strip, size_t dot, unsigned red, unsigned green, unsigned blue)
{
    memcpy(strip->dots + 3 * dot, (uint16_t[]){red, green, blue}, 3 * sizeof(uint16_t));
}

static void fill(struct driven *strip, unsigned red, unsigned green, unsigned blue)
{
    for (unsigned dot = 0; dot < chip_dots(strip->chip.config) / 3; dot++)
        set_dot(strip, dot, red, green, blue);
}

/* The frame is one transfer: a reset, these bytes, and a reset. */
static void assert_pulses(struct driven *strip, const char *expected)
{
    static const uint8_t reset[RESET_BYTES];
    size_t count = (strlen(expected) + 1) / 3;

    assert_contains(driven_show(strip), expected);
    assert_int_equal(strip->batch.n_ops, 1);
    assert_int_equal(strip->batch.n_data, RESET_BYTES + count + RESET_BYTES);
    assert_memory_equal(strip->batch.data, reset, RESET_BYTES);
    assert_memory_equal(strip->batch.data + RESET_BYTES + count, reset, RESET_BYTES);
}

static void a_ws2812_gets_green_red_and_blue_high_bit_first(void **state)
{
    struct driven *strip = driven_new(STRIP("ws2812", "pixels: 2"));

    set_dot(strip, 0, 0xff * STEP, 0x80 * STEP, 0x01 * STEP);
    set_dot(strip, 1, 0, 0x1b * STEP, 0);
    strip->master = 0;
    assert_pulses(strip, "c8 88 88 88 cc cc cc cc 88 88 88 8c 88 8c c8 cc 88 88 88 88 88 88 88 88");
    assert_int_equal(strip->chip.dot_steps, 255);
    driven_free(strip);
}

static void white_is_the_part_that_all_three_colours_share(void **state)
{
    struct driven *rgbw = driven_new(STRIP("sk6812", "pixels: 1"));
    struct driven *rgb = driven_new(STRIP("sk6812", "pixels: 1, order: grb"));

    fill(rgbw, 0xff * STEP, 0x3f * STEP, 0x0f * STEP);
    assert_pulses(rgbw, "88 cc 88 88 cc cc 88 88 88 88 88 88 88 88 cc cc");
    fill(rgb, 0xff * STEP, 0x3f * STEP, 0x0f * STEP);
    assert_pulses(rgb, "88 cc cc cc cc cc cc cc 88 88 cc cc");
    driven_free(rgbw);
    driven_free(rgb);
}

static void the_pulses_and_resets_suit_every_make_at_either_end_of_speed(void **state)
{
    static const char *const boards[] = {
        STRIP("ws2812", "pixels: 1, speed: 2.7MHz"), STRIP("ws2812", "pixels: 1, speed: 3.07MHz"),
        STRIP("sk6812", "pixels: 1, speed: 2.7MHz"), STRIP("sk6812", "pixels: 1, speed: 3.07MHz")};

    for (size_t i = 0; i < ARRAY_SIZE(boards); i++) {
        struct driven *strip = driven_new(boards[i]);

        fill(strip, 0x5a * STEP, 0, 0);
        driven_show(strip);
        assert_float_equal(strip->light[0], 0x5a / 255.0, 1e-6);
        driven_free(strip);
    }
}

static void an_apa102_frame_ends_in_enough_zeros_for_its_length(void **state)
{
    struct driven *two = driven_new(STRIP("apa102", "pixels: 2"));
    struct driven *seventeen = driven_new(STRIP("apa102", "pixels: 17"));

    set_dot(two, 0, 0xff * STEP, 0x80 * STEP, 0x01 * STEP);
    set_dot(two, 1, 0, 0x1b * STEP, 0);
    assert_string_equal(driven_show(two), "00 00 00 00 ff 01 80 ff ff 00 1b 00 00 00 00 00 00;");
    fill(seventeen, LEVEL_MAX, 0, 0);
    assert_contains(driven_show(seventeen), "ff 00 00 ff 00 00 00 00 00 00;");
    driven_free(two);
    driven_free(seventeen);
}

static void assert_word(const char *keys, unsigned red, unsigned green, const char *word)
{
    struct driven *strip = driven_new(keys);
    AUTO_FREE char *frame = xasprintf("00 00 00 00 %s 00 00 00 00 00;", word);

    fill(strip, red, green, 0);
    assert_string_equal(driven_show(strip), frame);
    driven_free(strip);
}

static void the_five_bit_level_is_used_where_it_is_steady_or_faint(void **state)
{
    /* A quarter is 247/255 of level 8, and a hundredth is 79/255 of level 1. */
    assert_word(STRIP("sk9822", "pixels: 1"), 16384, 655, "e8 00 0a f7");
    assert_word(STRIP("apa102", "pixels: 1"), 16384, 655, "ff 00 03 40");
    assert_word(STRIP("sk9822", "pixels: 1"), 655, 66, "e1 00 08 4f");
    assert_word(STRIP("apa102", "pixels: 1"), 655, 66, "e1 00 08 4f");
    assert_word(STRIP("apa102", "pixels: 1"), 2114, 0, "e1 00 00 ff");
    assert_word(STRIP("apa102", "pixels: 1"), 2115, 0, "ff 00 00 08");
    assert_word(STRIP("apa102", "pixels: 1"), 1, 0, "e1 00 00 01");
    assert_word(STRIP("sk9822", "pixels: 1, fine-dimming: false"), 655, 0, "ff 00 00 03");
}

static void a_trace_of_green_does_not_grow_to_a_step_in_a_bright_red(void **state)
{
    assert_word(STRIP("sk9822", "pixels: 1"), LEVEL_MAX, 100, "ff 00 00 ff");
    assert_word(STRIP("sk9822", "pixels: 1"), LEVEL_MAX, 130, "ff 00 01 ff");
}

static void an_sk9822_is_within_half_a_fine_step_or_a_250th_of_any_level(void **state)
{
    struct driven *strip = driven_new(STRIP("sk9822", "pixels: 1"));

    for (unsigned level = 9; level <= LEVEL_MAX; level += 1 + level / 200) {
        double wanted = (double)level / LEVEL_MAX;

        fill(strip, 0, 0, level);
        driven_show(strip);
        assert_float_equal(strip->light[2], wanted, MAX(wanted / 250, 0.51 / 7905));
    }
    driven_free(strip);
}

static void without_a_gain_every_level_gets_the_nearest_step_and_stays_lit(void **state)
{
    struct driven *strip = driven_new(STRIP("apa102", "pixels: 1000, fine-dimming: false"));

    for (unsigned first = 0; first <= LEVEL_MAX; first += 1000) {
        for (unsigned i = 0; i < 1000; i++)
            set_dot(strip, i, MIN(first + i, LEVEL_MAX), 0, 0);
        driven_show(strip);
        for (size_t i = 0; i < 1000; i++) {
            unsigned level = strip->dots[3 * i];
            assert_float_equal(255 * strip->light[3 * i], MAX((level + 128) / 257, level > 0U),
                               0.01);
        }
    }
    driven_free(strip);
}

static void the_four_folds_lie_as_the_manual_draws_them(void **state)
{
    static const struct {
        const char *keys;
        unsigned pixel_of_dot[6];
    } folds[] = {{"wiring: rows", {0, 1, 2, 3, 4, 5}},
                 {"serpentine: true", {0, 1, 2, 5, 4, 3}},
                 {"wiring: columns", {0, 2, 4, 1, 3, 5}},
                 {"wiring: columns, serpentine: true", {0, 3, 4, 1, 2, 5}}};

    for (size_t i = 0; i < ARRAY_SIZE(folds); i++) {
        AUTO_FREE char *keys = xasprintf(STRIP("apa102", "pixels: 6, width: 3, %s"), folds[i].keys);
        struct driven *strip = driven_new(keys);
        const struct chip_config *config = strip->chip.config;

        for (unsigned dot = 0; dot < 6; dot++) {
            set_dot(strip, dot, 0, 0, (0xa0 + folds[i].pixel_of_dot[dot]) * STEP);
            assert_int_equal(config->type->dot_of_pixel(config, folds[i].pixel_of_dot[dot]), dot);
        }
        assert_contains(driven_show(strip), "ff a0 00 00 ff a1 00 00 ff a2 00 00 "
                                            "ff a3 00 00 ff a4 00 00 ff a5 00 00");
        driven_free(strip);
    }
}

static void assert_noise_shows(const char *keys)
{
    struct driven *strip = driven_new(keys);
    unsigned n_leds = chip_dots(strip->chip.config), seed = 1;

    for (unsigned led = 0; led < n_leds; led++)
        strip->dots[led] = rand_r(&seed) % 256 * STEP;
    driven_show(strip);
    for (unsigned led = 0; led < n_leds; led++)
        assert_float_equal(strip->light[led], (double)strip->dots[led] / LEVEL_MAX, 0.501 / 255);
    driven_free(strip);
}

static void every_order_and_the_longest_strip_show_on_the_models(void **state)
{
    static const char *const types[] = {"ws2812", "sk6812", "apa102", "sk9822"};

    for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
        AUTO_FREE char *longest = xasprintf(
            STRIP("%s", "pixels: 16384, width: 256, wiring: columns, serpentine: true"), types[i]);
        assert_noise_shows(longest);

        unsigned orders = 0;
        for (unsigned code = 0; code < 256; code++) {
            char order[5] = {"rgbw"[code & 3], "rgbw"[code >> 2 & 3], "rgbw"[code >> 4 & 3],
                             "rgbw"[code >> 6]};
            if (strcmp(types[i], "sk6812") != 0 && order[3] == 'w')
                order[3] = '\0';
            AUTO_FREE char *keys = xasprintf(STRIP("%s", "pixels: 9, order: %s"), types[i], order);
            AUTO_FREE char *board = xasprintf("chips: {c: {%s}}", keys);
            AUTO_FREE char *complaints = driven_complaints(board);
            if (*complaints)
                continue;
            assert_noise_shows(keys);
            orders++;
        }
        assert_int_equal(orders, strcmp(types[i], "sk6812") == 0 ? 24 : 6);
    }
}

static void only_a_change_of_steps_a_start_or_a_refresh_sends_a_frame(void **state)
{
    struct driven *strip = driven_new(STRIP("ws2812", "pixels: 3"));

    assert_string_not_equal(driven_show(strip), "");
    assert_string_equal(driven_show(strip), "");
    set_dot(strip, 2, 0, 0, 10 * STEP);
    assert_string_not_equal(driven_show(strip), "");
    set_dot(strip, 2, 0, 0, 10 * STEP + 100);
    strip->causes = CAUSE_CONTROL;
    assert_string_equal(driven_show(strip), "");

    set_dot(strip, 2, 0, 0, 0);
    set_dot(strip, 1, 0, 0, 10 * STEP);
    assert_string_not_equal(driven_show(strip), "");
    strip->causes = CAUSE_REFRESH;
    assert_string_not_equal(driven_show(strip), "");
    driven_free(strip);
}

/* The driver knows its last frame by a hash, in which no changes may cancel each other. */
static void any_pattern_on_twelve_pixels_differs_from_the_dark(void **state)
{
    struct driven *strip = driven_new(STRIP("ws2812", "pixels: 16"));

    for (unsigned lit = BIT(4); lit <= UINT16_MAX; lit += BIT(4)) {
        fill(strip, 0, 0, 0);
        driven_update(strip);
        for (unsigned dot = 0; dot < 16; dot++)
            set_dot(strip, dot, 0, 0, lit & BIT(dot) ? 0x80 * STEP : 0);
        driven_update(strip);
        assert_int_equal(strip->batch.n_ops, 1);
    }
    driven_free(strip);
}

static void a_frame_past_the_power_limit_is_scaled_as_a_whole(void **state)
{
    struct driven *strip = driven_new(STRIP("ws2812", "pixels: 60, power-limit: 900mA"));

    /* 3.6 A at full, so 63.75 steps would just fit, and 64 would not. */
    fill(strip, LEVEL_MAX, LEVEL_MAX, LEVEL_MAX);
    driven_show(strip);
    assert_float_equal(strip->light[179], 63 / 255.0, 1e-6);
    assert_float_equal(strip->chip.power_cut, 1 - 63 / 255.0, 1e-6);

    /* 1.8 A: both colours are halved. */
    fill(strip, 255 * STEP, 128 * STEP, 0);
    driven_show(strip);
    assert_float_equal(strip->light[0], 127 / 255.0, 1e-6);
    assert_float_equal(strip->light[1], 64 / 255.0, 1e-6);

    /* Exactly 900 mA. */
    fill(strip, 0, 0, 0);
    for (unsigned dot = 0; dot < 45; dot++)
        set_dot(strip, dot, LEVEL_MAX, 0, 0);
    driven_show(strip);
    assert_float_equal(strip->light[0], 1, 1e-6);
    assert_true(strip->chip.power_cut == 0);
    driven_free(strip);
}

static void the_power_limit_counts_the_white_led_once(void **state)
{
    struct driven *strip =
        driven_new(STRIP("sk6812", "pixels: 10, power-limit: 120mA, led-current: 12mA"));

    fill(strip, LEVEL_MAX, LEVEL_MAX, LEVEL_MAX);
    driven_show(strip);
    assert_float_equal(strip->light[0], 1, 1e-6);
    driven_free(strip);
}

static void the_power_limit_keeps_faint_pixels_lit_unless_it_cannot(void **state)
{
    struct driven *strip = driven_new(STRIP("ws2812", "pixels: 1000, power-limit: 200mA"));

    fill(strip, LEVEL_MAX, 0, 0);
    set_dot(strip, 0, 0, STEP, 0);
    driven_show(strip);
    assert_float_equal(strip->light[1], 1 / 255.0, 1e-6);
    assert_float_equal(strip->light[3], 2 / 255.0, 1e-6);

    /* One step on 3000 LEDs is 235 mA. */
    fill(strip, LEVEL_MAX, LEVEL_MAX, LEVEL_MAX);
    driven_show(strip);
    assert_true(strip->light[0] == 0 && strip->chip.power_cut == 1);
    driven_free(strip);
}

/* The models count the current, and record a breach. */
static void no_noise_passes_the_power_limit_or_stays_far_below_it(void **state)
{
    static const char *const types[] = {"ws2812", "apa102", "sk9822"};
    unsigned seed = 1;

    for (unsigned round = 0; round < 90; round++) {
        unsigned limit_ma = 30 + rand_r(&seed) % 2000;
        AUTO_FREE char *keys =
            xasprintf(STRIP("%s", "pixels: 100, power-limit: %umA"), types[round % 3], limit_ma);
        struct driven *strip = driven_new(keys);
        double drawn_ma = 0;

        for (unsigned led = 0; led < 300; led++)
            strip->dots[led] = rand_r(&seed);
        driven_show(strip);
        for (unsigned led = 0; led < 300; led++)
            drawn_ma += 20 * strip->light[led];
        assert_true(drawn_ma > limit_ma - MAX(limit_ma / 256.0, 1));
        driven_free(strip);
    }
}

static void a_long_strip_fills_its_wire_and_is_not_taken_for_a_hung_bus(void **state)
{
    static const struct {
        const char *keys;
        int hz;
        usec_t frame_time;
    } strips[] = {{STRIP("ws2812", "pixels: 600"), 3000000, 19803},
                  {STRIP("ws2812", "pixels: 8192"), 3000000, 262747},
                  {STRIP("apa102", "pixels: 8192, speed: 100kHz"), 100000, 2663040}};

    for (size_t i = 0; i < ARRAY_SIZE(strips); i++) {
        AUTO_FREE char *board = xasprintf(
            "chips: {c: {%s, refresh: off}}\ndisplays: {edge: {chip: c}}", strips[i].keys);
        struct rig *rig = rig_new(board);

        rig_quiet(rig);
        rig_inject(rig, "c", "bus-speed", strips[i].hz);
        rig_clear_traffic(rig);

        /* The rig runs for as long as the bus is busy: ten frames, and the dark one after them. */
        AUTO_FREE char *effect =
            xasprintf("rainbow --for %dms", (int)(10 * strips[i].frame_time / MSEC));
        usec_t start = rig_now(rig);
        rig_do(rig, "edge", effect);
        assert_int_equal(rig_traffic(rig)->transfers, 11);
        usec_t busy = 11 * strips[i].frame_time;
        assert_in_range(100 * busy / (rig_now(rig) - start), 98, 100);
        assert_true(rig_online(rig, "c"));
        assert_null(strstr(rig_log(rig), "hangs"));
        rig_free(rig);
    }
}

static void assert_complaint(const char *chips, const char *words)
{
    AUTO_FREE char *board = xasprintf("chips: {%s}", chips);
    AUTO_FREE char *complaints = driven_complaints(board);

    if (*words)
        assert_contains(complaints, words);
    else
        assert_string_equal(complaints, "");
    assert_null(strchr(complaints, '\n'));
}

static void a_mistake_in_the_keys_gets_one_error_that_names_it(void **state)
{
    assert_complaint("c: {type: ws2812, spi: 0.0}", "\"pixels\" is missing");
    assert_complaint("c: {" STRIP("ws2812", "pixles: 8}"), "did you mean \"pixels\"");
    assert_complaint("c: {" STRIP("apa102", "cascaded: 8}"), "it is called \"pixels\"");
    assert_complaint("c: {" STRIP("ws2812", "pixels: 0}"), "1 to 16384");
    assert_complaint("c: {" STRIP("ws2812", "pixels: 16385}"), "1 to 16384");
    assert_complaint("c: {" STRIP("ws2812", "pixels: 60, width: 8}"), "whole rows of 8");
    assert_complaint("c: {" STRIP("ws2812", "pixels: 8, width: 9}"), "whole rows of 9");
    assert_complaint("c: {" STRIP("ws2812", "pixels: 8, order: grbw}"), "\"grbw\"");
    assert_complaint("c: {" STRIP("ws2812", "pixels: 8, speed: 800kHz}"), "2.7MHz to 3.07MHz");
    assert_complaint("c: {" STRIP("ws2812", "pixels: 8, power-limit: 5V}"), "power-limit");
}

static void a_strip_that_shares_its_controller_is_warned_of(void **state)
{
#define BESIDE(other) \
    "c: {type: ws2812, spi: 1.0, pixels: 8}, sign: {type: max7219, spi: " other "}"
    assert_complaint(BESIDE("1.1"), "warning: chip \"c\": type ws2812 has no chip select, so it "
                                    "will also show what is sent to chip \"sign\"");
    assert_complaint(BESIDE("1.0, cs-gpio: GPIO5"), "has no chip select");
    assert_complaint(BESIDE("0.0"), "");
    assert_complaint(BESIDE("10.0"), "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ws2812_gets_green_red_and_blue_high_bit_first),
        cmocka_unit_test(white_is_the_part_that_all_three_colours_share),
        cmocka_unit_test(the_pulses_and_resets_suit_every_make_at_either_end_of_speed),
        cmocka_unit_test(an_apa102_frame_ends_in_enough_zeros_for_its_length),
        cmocka_unit_test(the_five_bit_level_is_used_where_it_is_steady_or_faint),
        cmocka_unit_test(a_trace_of_green_does_not_grow_to_a_step_in_a_bright_red),
        cmocka_unit_test(an_sk9822_is_within_half_a_fine_step_or_a_250th_of_any_level),
        cmocka_unit_test(without_a_gain_every_level_gets_the_nearest_step_and_stays_lit),
        cmocka_unit_test(the_four_folds_lie_as_the_manual_draws_them),
        cmocka_unit_test(every_order_and_the_longest_strip_show_on_the_models),
        cmocka_unit_test(only_a_change_of_steps_a_start_or_a_refresh_sends_a_frame),
        cmocka_unit_test(any_pattern_on_twelve_pixels_differs_from_the_dark),
        cmocka_unit_test(a_frame_past_the_power_limit_is_scaled_as_a_whole),
        cmocka_unit_test(the_power_limit_counts_the_white_led_once),
        cmocka_unit_test(the_power_limit_keeps_faint_pixels_lit_unless_it_cannot),
        cmocka_unit_test(no_noise_passes_the_power_limit_or_stays_far_below_it),
        cmocka_unit_test(a_long_strip_fills_its_wire_and_is_not_taken_for_a_hung_bus),
        cmocka_unit_test(a_mistake_in_the_keys_gets_one_error_that_names_it),
        cmocka_unit_test(a_strip_that_shares_its_controller_is_warned_of),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
