/* What comes back after a restart, and the files that it comes from. */
#include <stdio.h>
#include <stdlib.h>

#include "daemon/state/state.h"
#include "tests/daemon/checks.h"

static void layers_come_back_with_their_remaining_time(void **state)
{
    struct rig *rig = *state;

    rig_do(rig, "status", "set lime");
    uint32_t timed = rig_do(rig, "status", "set red --for 10s");
    uint32_t fade = rig_do(rig, "power", "fade 200 8s");
    rig_do(rig, "plain", "set on --hold");
    rig_run(rig, 4 * SECOND);
    rig_restart(rig, true);

    assert_status(rig, 255, 0, 0);
    assert_near(duty(rig, R2), 100, 1);
    assert_int_equal(duty(rig, G2), 0);
    assert_true(rig_do(rig, "plain", "set off") > fade + 1);
    rig_run(rig, 6 * SECOND);
    assert_string_equal(rig_finished(rig, fade), "completed");
    assert_string_equal(rig_finished(rig, timed), "expired");
    assert_status(rig, 0, 255, 0);
}

static void pictures_come_back_where_they_were(void **state)
{
    struct rig *rig = *state;

    rig_do(rig, "ticker", "scroll |");
    rig_do(rig, "icon", "text | --align right");
    rig_do(rig, "panel", "pattern 99:1s");
    rig_run(rig, 750 * MSEC);
    rig_restart(rig, false);
    assert_int_equal(dot(rig, 12, 0), 99);
    assert_int_equal(dot(rig, 23, 0), 99);
    rig_run(rig, 100 * MSEC);
    assert_int_equal(dot(rig, 11, 0), 99);
}

static void restart_keeps_brightness_controls_and_a_default_and_pulses_no_reset(void **state)
{
    struct rig *rig =
        rig_new("chips: {rgb: {type: lv5236v, i2c: 1, reset-gpio: RST}}\n"
                "lights: {a: {chip: rgb, channel: R1, gamma: 1, default: fade 200}}\n");

    rig_brightness(rig, NULL, 0.5);
    rig_brightness(rig, "a", 0.1);
    assert_null(rig_control(rig, "rgb", "current", "5mA"));
    rig_run(rig, 2 * SECOND);
    rig_clear_traffic(rig);
    rig_restart(rig, true);
    assert_int_equal(duty(rig, R1), 10);
    assert_int_equal(count_in(rig_traffic(rig)->log, "reset"), 0);
    assert_contains(rig_traffic(rig)->log, "rgb: 00 00 00 04 04 04\n");
    rig_free(rig);
}

static void clean_stop_leaves_the_leds_unless_the_board_says_dark(void **state)
{
    for (int dark = 0; dark < 2; dark++) {
        struct rig *rig = rig_new(dark ? LINEAR_BOARD "on-stop: dark\n" : LINEAR_BOARD);

        rig_do(rig, "power", "set 99");
        rig_do(rig, "panel", "set 99");
        rig_do(rig, "power", "set on --hold");
        rig_stop(rig);
        assert_int_equal(duty(rig, R2), dark ? 0 : 99);
        assert_int_equal(dot(rig, 0, 0), dark ? 0 : 99);
        rig_restart(rig, true);
        assert_int_equal(duty(rig, R2) + dot(rig, 0, 0), 2 * 99);
        rig_free(rig);
    }
}

static void any_damage_to_the_layers_file_is_noticed_and_changes_nothing(void **state)
{
    struct rig *rig = *state;
    struct error error;

    rig_do(rig, "status", "blink red");
    rig_do(rig, "icon", "scroll A");
    struct blob blob = layers_encode(rig_core(rig), NULL);
    rig_clear(rig, "status", NULL);
    rig_clear(rig, "icon", NULL);

    for (size_t i = 0; i < blob.size; i++) {
        assert_true(layers_decode(rig_core(rig), (struct blob){blob.data, i}, NULL, &error) < 0);
        blob.data[i] ^= 0x41;
        assert_true(layers_decode(rig_core(rig), blob, NULL, &error) < 0);
        blob.data[i] ^= 0x41;
    }
    assert_null(rig_core(rig)->requests.first);
    blob.data[8] = 4;
    assert_int_equal(layers_decode(rig_core(rig), blob, NULL, &error), -EPROTONOSUPPORT);
    free(blob.data);
}

static int decode_brightness(struct rig *rig, const char *text)
{
    AUTO_FREE char *copy = xstrdup(text);
    struct error error;

    return brightness_decode(rig_core(rig), (struct blob){(uint8_t *)copy, strlen(copy)}, &error);
}

static void brightness_format_1_is_read_and_keeps_names_that_the_board_lacks(void **state)
{
    static const char text[] = "ledd-brightness 1\n* 0.5\npower 0.25\ngone 0.1\n";
    static const char *const damaged[] = {"",
                                          "ledd-brightness 1\n",
                                          "ledd-brightness 1\n* 2\n",
                                          "ledd-brightness 1\n* 0.5",
                                          "ledd-brightness 2\n* 0.5\n",
                                          "ledd-brightness 1\n* 0.5\npower nan\n"};
    struct rig *rig = *state;

    for (size_t i = 0; i < ARRAY_SIZE(damaged); i++)
        assert_true(decode_brightness(rig, damaged[i]) < 0);
    assert_true(rig_core(rig)->devices.brightness == 1);

    assert_int_equal(decode_brightness(rig, text), 0);
    rig_do(rig, "power", "set 200");
    assert_int_equal(duty(rig, R2), 25);
    struct blob blob = brightness_encode(rig_core(rig));
    assert_string_equal((char *)blob.data, text);
    free(blob.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        linear_test(layers_come_back_with_their_remaining_time),
        linear_test(pictures_come_back_where_they_were),
        cmocka_unit_test(restart_keeps_brightness_controls_and_a_default_and_pulses_no_reset),
        cmocka_unit_test(clean_stop_leaves_the_leds_unless_the_board_says_dark),
        linear_test(any_damage_to_the_layers_file_is_noticed_and_changes_nothing),
        linear_test(brightness_format_1_is_read_and_keeps_names_that_the_board_lacks),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
