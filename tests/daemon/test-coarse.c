/* Colours, ramps and pictures on LEDs that have few steps, or are only on or off. */
#include "tests/chips/expect.h"
#include "tests/daemon/checks.h"

#define BOARD                                                       \
    "chips:\n"                                                      \
    "  pins: {type: gpio}\n"                                        \
    "  class: {type: kernel, offload: never}\n"                     \
    "  pca: {type: pca9633, i2c: 2}\n"                              \
    "  phone: {type: lv5223gr, i2c: 1}\n"                           \
    "  chain: {type: max7219, spi: 0.0, modules: 2}\n"              \
    "  pack: {type: ht16k33, i2c: 1, size: 8x8}\n"                  \
    "lights:\n"                                                     \
    "  trio: {chip: pins, red: GPIO1, green: GPIO2, blue: GPIO3}\n" \
    "  one: {chip: pins, channel: GPIO4}\n"                         \
    "  act: {chip: class, channel: ACT}\n"                          \
    "  pwm: {chip: pca, red: LED0, green: LED1, blue: LED2}\n"      \
    "  notify: {chip: phone, red: R1, green: G1, blue: B1}\n"       \
    "  both: {members: [trio, pwm]}\n"                              \
    "displays:\n"                                                   \
    "  sign: {chip: chain}\n"                                       \
    "  first: {of: sign, width: 8}\n"                               \
    "  third: {of: sign, x: 8, width: 4}\n"                         \
    "  fourth: {of: sign, x: 12}\n"                                 \
    "  square: {chip: pack}\n"

enum { ONE = 3, RED = BIT(0), GREEN = BIT(1), BLUE = BIT(2) };

static int set_up(void **state)
{
    struct rig *rig = rig_prepare(BOARD);

    rig_inject(rig, "class", "max-brightness", 1);
    rig_start(rig);
    *state = rig;
    return 0;
}

static unsigned lit_components(struct rig *rig, const char *chip)
{
    const double *light = rig_light(rig, chip);

    return (light[0] > 0 ? RED : 0) | (light[1] > 0 ? GREEN : 0) | (light[2] > 0 ? BLUE : 0);
}

static void a_breath_on_an_on_off_led_is_dark_half_of_the_time(void **state)
{
    struct rig *rig = *state;

    rig_do(rig, "one", "breathe on 2s");
    assert_near(time_lit(rig, "pins", ONE, 4 * SECOND), 2 * SECOND, 20 * MSEC);
    rig_do(rig, "act", "breathe 1% 2s");
    assert_near(time_lit(rig, "class", 0, 4 * SECOND), 2 * SECOND, 20 * MSEC);
    rig_clear(rig, "act", NULL);

    rig_clear_traffic(rig);
    rig_run(rig, 2 * SECOND);
    assert_in_range(rig_traffic(rig)->wakeups, 2, 5); /* two edges, and two turns of the breath */
}

static void a_fade_switches_half_way_unless_both_ends_are_lit(void **state)
{
    struct rig *rig = *state;

    rig_do(rig, "one", "fade on 1s");
    assert_near(time_lit(rig, "pins", ONE, 2 * SECOND), 1500 * MSEC, 10 * MSEC);
    rig_do(rig, "one", "fade 1% 1s");
    assert_int_equal(time_lit(rig, "pins", ONE, 2 * SECOND), 2 * SECOND);
    rig_do(rig, "one", "set on");
    rig_do(rig, "one", "fade off 1s");
    assert_near(time_lit(rig, "pins", ONE, 2 * SECOND), 500 * MSEC, 10 * MSEC);
}

static void a_fade_to_dark_does_not_light_an_led_that_a_breath_has_dark(void **state)
{
    rig_do(*state, "one", "breathe on 2s");
    rig_run(*state, 400 * MSEC);
    rig_do(*state, "one", "fade off 1s");
    assert_int_equal(time_lit(*state, "pins", ONE, SECOND), 0);
}

static void each_pulse_of_a_pattern_shows_by_its_own_peak(void **state)
{
    rig_do(*state, "one", "pattern off:200ms on:200ms off:200ms 20%:200ms");
    assert_near(time_lit(*state, "pins", ONE, 800 * MSEC), 400 * MSEC, 20 * MSEC);
}

static void an_on_off_component_is_lit_from_half_of_the_brightest(void **state)
{
    static const struct {
        const char *effect;
        unsigned lit;
    } cases[] = {{"set crimson", RED}, {"set #ff0101", RED},
                 {"set #ff7f00", RED}, {"set #ff8000", RED | GREEN},
                 {"set navy", BLUE},   {"set 1%", RED | GREEN | BLUE}};

    rig_brightness(*state, NULL, 0.01);
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        rig_do(*state, "trio", cases[i].effect);
        assert_int_equal(lit_components(*state, "pins"), cases[i].lit);
    }
}

static void each_member_of_a_fading_group_keeps_its_own_colour(void **state)
{
    rig_do(*state, "trio", "set #200400");
    rig_do(*state, "pwm", "set lime");
    rig_do(*state, "both", "fade off 1s");
    rig_run(*state, 200 * MSEC);
    assert_int_equal(lit_components(*state, "pins"), RED);
}

static void dimming_keeps_the_hue(void **state)
{
    struct rig *rig = *state;

    /* (69/255)^2.2 of 32 steps is 1.8. */
    rig_do(rig, "notify", "set orangered");
    assert_lit(rig, "phone", 1, 2.0 / 32);

    rig_brightness(rig, NULL, 0.1);
    assert_int_equal(lit_components(rig, "phone"), RED);
    rig_do(rig, "pwm", "set crimson");
    assert_int_equal(lit_components(rig, "pca"), RED);

    rig_brightness(rig, NULL, 0.01);
    rig_do(rig, "pwm", "set snow");
    assert_int_equal(lit_components(rig, "pca"), RED | GREEN | BLUE);
    rig_do(rig, "pwm", "set gold");
    assert_int_equal(lit_components(rig, "pca"), RED | GREEN);
}

static void an_engine_gets_each_colour_of_a_pattern_rounded_by_itself(void **state)
{
    struct rig *rig = *state;

    rig_do(rig, "notify", "pattern red:524ms red:0 #000010:524ms #000010:0");
    assert_true(rig_offloaded(rig, "notify"));
    rig_run(rig, 750 * MSEC);
    assert_int_equal(lit_components(rig, "phone"), BLUE);
}

static void assert_diagonal(struct rig *rig, const char *chip, unsigned width)
{
    for (unsigned y = 0; y < 8; y++)
        for (unsigned x = 0; x < 8; x++)
            assert_int_equal(rig_light(rig, chip)[y * width + x] > 0, x == y);
}

static void a_dot_is_lit_from_half_of_its_pictures_brightest(void **state)
{
    static const uint8_t backgrounds_and_lines[][2] = {{1, 255}, {127, 255}, {1, 3}, {0, 1}};
    uint8_t pixels[64];

    for (size_t i = 0; i < ARRAY_SIZE(backgrounds_and_lines); i++) {
        for (unsigned dot = 0; dot < 64; dot++)
            pixels[dot] = backgrounds_and_lines[i][dot % 9 == 0];
        rig_draw(*state, "first", 1, pixels, NULL, "");
        assert_diagonal(*state, "chain", 16);
        rig_draw(*state, "square", 1, pixels, NULL, "--level 10%");
        assert_diagonal(*state, "pack", 8);
    }
    rig_restart(*state, true);
    assert_diagonal(*state, "chain", 16);
}

static void a_region_breathes_by_its_dimmer_or_else_blinks(void **state)
{
    struct rig *rig = *state;

    rig_do(rig, "fourth", "set on");
    rig_do(rig, "first", "breathe on 2s");
    rig_do(rig, "third", "breathe on 2s");
    assert_near(time_lit(rig, "chain", 8, 2 * SECOND), SECOND, 20 * MSEC);
    assert_in_range(time_lit(rig, "chain", 0, 2 * SECOND), 1900 * MSEC, 2 * SECOND);
    assert_int_equal(time_lit(rig, "chain", 12, 2 * SECOND), 2 * SECOND);

    rig_run(rig, 400 * MSEC);
    rig_do(rig, "third", "fade off 1s");
    assert_int_equal(time_lit(rig, "chain", 8, SECOND), 0);
}

static void lit_dots_that_cover_a_fade_do_not_make_it_start_lit(void **state)
{
    struct rig *rig = *state;

    rig_do(rig, "fourth", "set on --priority 1");
    rig_do(rig, "sign", "breathe on 2s");
    rig_run(rig, 300 * MSEC);
    rig_do(rig, "sign", "fade on 1s");
    assert_int_equal(time_lit(rig, "chain", 8, 450 * MSEC), 0);
    rig_run(rig, 100 * MSEC);
    assert_int_equal(time_lit(rig, "chain", 8, SECOND), SECOND);
}

static void balance_scales_components_in_linear_light(void **state)
{
    struct rig *rig = rig_new("chips: {rgb: {type: lv5236v, i2c: 1}}\n"
                              "lights:\n"
                              "  a: {chip: rgb, red: R1, green: G1, blue: B1,\n"
                              "      balance: {green: 60%, blue: 80%}}\n"
                              "  b: {chip: rgb, channel: R2}\n"
                              "  all: {members: [a, b], balance: {red: 20%, blue: 50%}}\n");

    rig_do(rig, "a", "set white");
    rig_do(rig, "b", "set white");
    assert_status(rig, 51, 153, 102);
    assert_int_equal(duty(rig, R2), 255);
    rig_do(rig, "all", "set 1");
    assert_status(rig, 1, 1, 1);
    rig_free(rig);

    assert_contains(rig_board_errors("chips: {p: {type: gpio}}\n"
                                     "lights: {a: {chip: p, red: A, balance: {red: 120%}}}\n"),
                    "2:46: light \"a\": balance of red");
}

#define coarse_test(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down_rig)

int main(void)
{
    const struct CMUnitTest tests[] = {
        coarse_test(a_breath_on_an_on_off_led_is_dark_half_of_the_time),
        coarse_test(a_fade_switches_half_way_unless_both_ends_are_lit),
        coarse_test(a_fade_to_dark_does_not_light_an_led_that_a_breath_has_dark),
        coarse_test(each_pulse_of_a_pattern_shows_by_its_own_peak),
        coarse_test(an_on_off_component_is_lit_from_half_of_the_brightest),
        coarse_test(each_member_of_a_fading_group_keeps_its_own_colour),
        coarse_test(dimming_keeps_the_hue),
        coarse_test(an_engine_gets_each_colour_of_a_pattern_rounded_by_itself),
        coarse_test(a_dot_is_lit_from_half_of_its_pictures_brightest),
        coarse_test(a_region_breathes_by_its_dimmer_or_else_blinks),
        coarse_test(lit_dots_that_cover_a_fade_do_not_make_it_start_lit),
        cmocka_unit_test(balance_scales_components_in_linear_light),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
