/* Dims: which layers they reach, how they end, and what they do to a chip's engine. */
#include <stdio.h>

#include "daemon/core/core.h"
#include "daemon/requests/dim.h"
#include "tests/daemon/checks.h"

static void a_dim_reaches_its_priority_and_below(void **state)
{
    struct rig *rig = *state;

    rig_do(rig, "status", "set 200 --priority 11");
    rig_do(rig, "power", "set 200 --priority 10");
    rig_do(rig, "panel", "set 200 --priority -5");
    rig_do(rig, "icon", "set 200 --priority 50");
    rig_dim(rig, 0.25, "--priority 10");
    assert_status(rig, 200, 200, 200);
    assert_int_equal(duty(rig, R2), 50);
    assert_near(dot(rig, 0, 0), 50, 1);
    assert_int_equal(dot(rig, 23, 0), 200);
}

static void the_lowest_dim_holds_and_multiplies_the_brightness(void **state)
{
    struct rig *rig = *state;

    rig_do(rig, "power", "set 200");
    rig_do(rig, "status", "set 200 --priority 5");
    rig_dim(rig, 0.5, "--layer wide --priority 9");
    uint32_t deep = rig_dim(rig, 0.1, "--layer deep");
    rig_dim(rig, 0.8, "--layer mild");
    assert_status(rig, 100, 100, 100);
    assert_int_equal(duty(rig, R2), 20);
    rig_cancel(rig, deep);
    rig_brightness(rig, NULL, 0.5);
    assert_int_equal(duty(rig, R2), 50);
}

static void any_dim_reaches_a_default_and_on_stop(void **state)
{
    struct rig *rig = rig_new(
        "chips: {rgb: {type: lv5236v, i2c: 1}}\n"
        "lights: {a: {chip: rgb, channel: R1, gamma: 1, default: set 200, on-stop: set 80}}\n");

    rig_dim(rig, 0.5, "--priority -100");
    rig_dim(rig, 0, "--hold");
    assert_int_equal(duty(rig, R1), 0);
    rig_stop(rig);
    assert_int_equal(duty(rig, R1), 40);
    rig_free(rig);
}

static void a_blink_above_a_dim_shows_the_dimmed_picture_in_full(void **state)
{
    rig_do(*state, "panel", "text | --align left");
    rig_dim(*state, 0, "");
    assert_int_equal(lit_columns(*state), 0);
    rig_do(*state, "panel", "blink --layer alarm --priority 1");
    assert_int_equal(lit_columns(*state), 1);
    assert_int_equal(dot(*state, 0, 0), 255);
}

static void a_fade_above_a_dim_starts_from_the_dimmed_light(void **state)
{
    struct rig *rig = *state;

    rig_do(rig, "status", "set #00c800");
    rig_do(rig, "power", "set 200");
    rig_do(rig, "panel", "set 200");
    rig_dim(rig, 0.25, "");
    rig_do(rig, "status", "fade #c80000 1s --layer alarm --priority 1");
    rig_do(rig, "panel", "fade 250 1s --layer alarm --priority 1");
    rig_do(rig, "power", "fade 40 1s");
    assert_status(rig, 0, 50, 0);
    assert_int_equal(duty(rig, R2), 50);
    assert_near(dot(rig, 0, 0), 50, 1);
    rig_run(rig, 500 * MSEC);
    assert_near(duty(rig, R1), 100, 3);
    assert_near(duty(rig, R2), 30, 1);
    assert_near(dot(rig, 0, 0), 150, 3);
}

static void dims_are_replaced_queued_and_timed_as_layers_are(void **state)
{
    struct rig *rig = *state;

    rig_do(rig, "power", "set 200");
    assert_string_equal(rig_finished(rig, rig_dim(rig, 0.1, "")), "completed");
    uint32_t held = rig_dim(rig, 0.2, "--layer default --hold");
    assert_int_equal(duty(rig, R2), 40);
    rig_dim(rig, 1, "");
    assert_string_equal(rig_finished(rig, held), "replaced");

    uint32_t first = rig_dim(rig, 0.5, "--queue --for 1s");
    rig_dim(rig, 0.25, "--queue --for 1s");
    assert_int_equal(duty(rig, R2), 100);
    rig_run(rig, 1500 * MSEC);
    assert_string_equal(rig_finished(rig, first), "expired");
    assert_int_equal(duty(rig, R2), 50);
    rig_run(rig, 600 * MSEC);
    assert_int_equal(duty(rig, R2), 200);
}

static void a_dim_lasts_over_a_crash_and_reaches_what_a_reload_adds(void **state)
{
    struct rig *rig = *state;
    uint32_t id = rig_dim(rig, 0.5, "--for 10s");

    rig_run(rig, 4 * SECOND);
    rig_restart(rig, true);
    assert_string_equal(
        rig_reload(rig, "chips: {rgb: {type: lv5236v, i2c: 2}}\n"
                        "lights: {dim: {chip: rgb, channel: R1, gamma: 1, default: set 200}}\n"),
        "");
    rig_restart(rig, false);
    assert_int_equal(rig_layer_count(rig, "dim"), 0);
    rig_run(rig, 5900 * MSEC);
    assert_int_equal(duty(rig, R1), 100);
    rig_run(rig, 200 * MSEC);
    assert_string_equal(rig_finished(rig, id), "expired");
    assert_int_equal(duty(rig, R1), 200);
}

static int brightest_dot(struct rig *rig, usec_t duration)
{
    int brightest = 0;

    for (usec_t time = 0; time < duration; time += 10 * MSEC) {
        for (unsigned x = 0; x < PANEL_WIDTH; x++)
            brightest = MAX(brightest, dot(rig, x, 0));
        rig_run(rig, 10 * MSEC);
    }
    return brightest;
}

static void an_effect_on_a_chips_engine_is_dimmed_too(void **state)
{
    static const char *const effects[] = {"scroll |||||||||", "breathe on 2s"};

    for (size_t i = 0; i < ARRAY_SIZE(effects); i++) {
        struct rig *rig = rig_new("chips: {front: {type: stled524, spi: 0.0, offload: all}}\n"
                                  "displays: {panel: {chip: front, gamma: 1}}\n");

        rig_do(rig, "panel", effects[i]);
        rig_run(rig, 1050 * MSEC);
        assert_true(rig_offloaded(rig, "panel"));
        rig_dim(rig, 0.2, "--for 5s");
        assert_near(brightest_dot(rig, 4900 * MSEC), 51, 1);
        assert_true(rig_offloaded(rig, "panel"));
        assert_near(brightest_dot(rig, 5 * SECOND), 255, 1);
        rig_free(rig);
    }
}

static void there_may_be_64_dims(void **state)
{
    struct rig *rig = *state;
    struct error error;
    char options[32];

    for (int i = 0; i < 64; i++) {
        snprintf(options, sizeof(options), "--layer d%d", i);
        rig_dim(rig, 0.5, options);
    }
    assert_int_equal(
        dim_submit(&rig_core(rig)->requests, 0, &OPTIONS_DEFAULT, "", &(uint32_t){0}, &error),
        -ENOBUFS);
    assert_contains(error.text, "64");
    rig_dim(rig, 0.25, "--layer d7");
    rig_do(rig, "power", "set 200");
    assert_int_equal(duty(rig, R2), 50);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        linear_test(a_dim_reaches_its_priority_and_below),
        linear_test(the_lowest_dim_holds_and_multiplies_the_brightness),
        cmocka_unit_test(any_dim_reaches_a_default_and_on_stop),
        linear_test(a_blink_above_a_dim_shows_the_dimmed_picture_in_full),
        linear_test(a_fade_above_a_dim_starts_from_the_dimmed_light),
        linear_test(dims_are_replaced_queued_and_timed_as_layers_are),
        linear_test(a_dim_lasts_over_a_crash_and_reaches_what_a_reload_adds),
        cmocka_unit_test(an_effect_on_a_chips_engine_is_dimmed_too),
        linear_test(there_may_be_64_dims),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
