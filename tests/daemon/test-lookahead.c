/* Frames that are made ahead: on every chip and on tiles, and no different from any other frame. */
#include <stdlib.h>

#include "daemon/core/core.h"
#include "daemon/device/run.h"
#include "tests/daemon/checks.h"

#define SCROLL "scroll \"The quick brown fox jumps over the lazy dog\" --speed 50 --exact"
#define BREATHE "breathe white 1s --exact"

#define LIGHT(chip) \
    "chips: {a: {" chip "}}\nlights: {out: {chip: a, red: R1, green: G1, blue: B1}}\n"
#define DISPLAY(chip) "chips: {a: {" chip "}}\ndisplays: {out: {chip: a}}\n"
#define TILES(a, b, x)                  \
    "chips: {a: {" a "}, b: {" b "}}\n" \
    "displays:\n"                       \
    "  out: {tiles: [{chip: a}, {chip: b, x: " #x "}]}\n"
#define STLED_TILES TILES("type: stled524, spi: 0.0", "type: stled524, spi: 0.1", 24)
#define STLED_TILES_ON_TWO_BUSES TILES("type: stled524, spi: 0.0", "type: stled524, spi: 1.0", 24)
#define LV5230LG_TILES TILES("type: lv5230lg, i2c: 1", "type: lv5230lg, i2c: 2", 17)

static const struct {
    const char *board, *effect;
} cases[] = {
    {LIGHT("type: lv5235v, i2c: 1"), BREATHE},
    {LIGHT("type: lv5236v, i2c: 1"), BREATHE},
    {LIGHT("type: lv5223gr, i2c: 1"), BREATHE},
    {DISPLAY("type: lv5230lg, i2c: 1"), BREATHE},
    {DISPLAY("type: lv5230lg, i2c: 1"), SCROLL},
    {DISPLAY("type: stled524, spi: 0.0"), BREATHE},
    {DISPLAY("type: stled524, spi: 0.0"), SCROLL},
    {DISPLAY("type: stled524, spi: 0.0, miso: false"), SCROLL},
    {STLED_TILES, BREATHE},
    {STLED_TILES, SCROLL},
    {TILES("type: stled524, spi: 0.0, reset-gpio: RST, sync-gpio: SYNC",
           "type: stled524, spi: 0.1, reset-gpio: RST, sync-gpio: SYNC", 24),
     SCROLL},
    {STLED_TILES_ON_TWO_BUSES, SCROLL},
    {LV5230LG_TILES, BREATHE},
    {LV5230LG_TILES, SCROLL},
    {TILES("type: ht16k33, i2c: 1", "type: max7219, spi: 0.0", 16), SCROLL},
    {TILES("type: apa102, spi: 0.0, pixels: 9", "type: apa102, spi: 1.0, pixels: 9", 9), "rainbow"},
};

/* Lets time pass, and counts the wake-ups of the event loop. The rig's count has the workers' too.
 */
static unsigned run_counting(struct rig *rig, usec_t duration)
{
    usec_t end = rig_now(rig) + duration;
    unsigned count = 0;

    for (usec_t wake; (wake = devices_wake_time(&rig_core(rig)->devices)) < end; count++)
        rig_run(rig, MAX(wake - rig_now(rig), 1));
    rig_run(rig, end - rig_now(rig));
    return count;
}

static void event_loop_sleeps_through_most_frames(void **state)
{
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct rig *rig = rig_new(cases[i].board);

        rig_do(rig, "out", cases[i].effect);
        rig_run(rig, SECOND);
        /* Of 100 to 200 frames. A quarter of a second is made at a time. */
        unsigned wakeups = run_counting(rig, 2 * SECOND);
        if (wakeups > 20)
            fail_msg("%u wake-ups for %s on\n%s", wakeups, cases[i].effect, cases[i].board);
        rig_free(rig);
    }
}

/* Interrupts an effect at odd moments, and returns what was sent to the chip `a`. */
static char *bytes_sent(const char *board, const char *effect, bool looks_ahead)
{
    struct rig *rig = rig_prepare(board);
    char *bytes = xstrdup("");

    /* A daemon that traces makes each frame at its time. */
    rig_core(rig)->devices.environment.trace = !looks_ahead;
    rig_start(rig);
    rig_do(rig, "out", effect);
    for (unsigned i = 1; i <= 6; i++) {
        rig_run(rig, i * 210 * MSEC + 7 * MSEC - rig_now(rig) % (10 * MSEC));
        rig_brightness(rig, "out", i % 2 ? 0.6 : 1);
    }
    rig_do(rig, "out", "fade off 500ms --exact");
    rig_run(rig, SECOND);

    AUTO_FREE char *log = xstrdup(rig_traffic(rig)->log);
    for (char *rest = log, *line; (line = strsep(&rest, "\n"));) {
        if (line[0] != 'a' || strstr(line, "wait"))
            continue;
        AUTO_FREE char *before = bytes;
        bytes = xasprintf("%s%s\n", before, line);
    }
    rig_free(rig);
    return bytes;
}

static void chip_gets_the_same_bytes_as_without_looking_ahead(void **state)
{
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        AUTO_FREE char *ahead = bytes_sent(cases[i].board, cases[i].effect, true);
        AUTO_FREE char *in_time = bytes_sent(cases[i].board, cases[i].effect, false);

        assert_true(count_in(ahead, "\n") > 50);
        if (strcmp(ahead, in_time) != 0)
            fail_msg("other bytes for %s on\n%s", cases[i].effect, cases[i].board);
    }
}

/* On an STLED524, 02h and 04h write a pattern, and 00h 01h chooses the pattern that shows. */
static void check_loads_come_before_flips(const char *log)
{
    const char *flip = strstr(log, ": 00 01 ");

    assert_non_null(flip);
    assert_null(strstr(flip, ": 02 "));
    assert_null(strstr(flip, ": 04 "));
    assert_int_equal(count_in(log, ": 00 01 "), 2);
}

static void tiles_all_load_before_any_shows_even_on_a_slow_bus(void **state)
{
    /* At 200 kHz the first tile's load alone takes longer than a frame may be late. */
    static const struct {
        const char *board;
        int speed;
    } buses[] = {{STLED_TILES, 0},
                 {STLED_TILES, 200000},
                 {STLED_TILES_ON_TWO_BUSES, 0},
                 {STLED_TILES_ON_TWO_BUSES, 200000}};

    for (size_t i = 0; i < ARRAY_SIZE(buses); i++) {
        struct rig *rig = rig_new(buses[i].board);

        rig_inject(rig, "a", "bus-speed", buses[i].speed);
        rig_do(rig, "out", "scroll WMWMWMWMWMWMWMWMWMWMWMWMWMWM --speed 20 --exact");
        rig_run(rig, 3 * SECOND + 40 * MSEC);
        for (unsigned frame = 0; frame < 40; frame++) {
            rig_clear_traffic(rig);
            rig_run(rig, 50 * MSEC);
            check_loads_come_before_flips(rig_traffic(rig)->log);
        }
        rig_free(rig);
    }
}

static void tile_that_fails_does_not_stop_the_other_and_comes_back(void **state)
{
    struct rig *rig = rig_new(LV5230LG_TILES);

    rig_do(rig, "out", BREATHE);
    rig_run(rig, 1200 * MSEC);
    rig_inject(rig, "b", "absent", 1);
    rig_run(rig, 300 * MSEC);
    assert_false(rig_online(rig, "b"));
    assert_true(rig_light(rig, "a")[0] > 0.9);

    rig_inject(rig, "b", "absent", 0);
    rig_run(rig, 2 * SECOND);
    assert_true(rig_light(rig, "b")[0] > 0.9);
    assert_in_range(run_counting(rig, 2 * SECOND), 1, 20);
    rig_free(rig);
}

static void tile_that_fails_to_load_does_not_hold_back_the_picture_of_the_other(void **state)
{
    static const char *const failing[] = {"a", "b"}, *const flips[] = {"b: 00 01 ", "a: 00 01 "};

    for (size_t i = 0; i < ARRAY_SIZE(failing); i++) {
        struct rig *rig = rig_new(STLED_TILES_ON_TWO_BUSES);

        rig_do(rig, "out", "scroll WMWMWMWMWMWMWMWMWMWMWMWMWMWM --speed 20 --exact");
        rig_run(rig, 3 * SECOND + 40 * MSEC);
        rig_inject(rig, failing[i], "no-device", 1);
        for (unsigned frame = 0; frame < 5; frame++) {
            rig_clear_traffic(rig);
            rig_run(rig, 50 * MSEC);
            assert_contains(rig_traffic(rig)->log, flips[i]);
        }
        rig_free(rig);
    }
}

static void reset_of_a_shared_line_does_not_wait_for_frames_made_ahead(void **state)
{
    struct rig *rig = rig_new("chips:\n"
                              "  a: {type: lv5236v, i2c: 1, reset-gpio: RST}\n"
                              "  b: {type: lv5235v, i2c: 2, reset-gpio: RST}\n"
                              "lights: {out: {chip: a, channel: R1}}\n");

    rig_do(rig, "out", BREATHE);
    rig_run(rig, SECOND);
    assert_in_range(run_counting(rig, 1500 * MSEC), 1, 15);
    rig_clear_traffic(rig);
    rig_reset_chip(rig, "b");
    assert_contains(rig_traffic(rig)->log, "b: reset low");
    assert_true(rig_light(rig, "a")[0] > 0.9);
    rig_free(rig);
}

static void run_to_next_transfer(struct rig *rig)
{
    rig_clear_traffic(rig);
    while (!rig_traffic(rig)->transfers)
        rig_run(rig, 100);
}

/* A pattern stays in sight until the chip's frame ends: 2560 clocks at 540 kHz. */
static void stled524_gets_its_pause_after_a_frame_that_went_out_late(void **state)
{
    struct rig *rig = rig_new(DISPLAY("type: stled524, spi: 0.0"));

    rig_do(rig, "out", "scroll WMWMWMWMWMWMWMWMWMWMWMWMWMWM --speed 100 --exact");
    for (unsigned i = 0; i < 10; i++) {
        rig_run(rig, 430 * MSEC);
        run_to_next_transfer(rig);
        /* The next frame begins 4.8 ms late, and takes a millisecond or two. */
        rig_skip(rig, 14800);
        rig_inject(rig, "a", "bus-speed", 400000);
        rig_run(rig, 0);
        rig_inject(rig, "a", "bus-speed", 0);

        usec_t flipped = rig_now(rig);
        run_to_next_transfer(rig);
        bool loads =
            strstr(rig_traffic(rig)->log, "a: 02 ") || strstr(rig_traffic(rig)->log, "a: 04 ");
        assert_true(!loads || rig_now(rig) >= flipped + 4740);
    }
    rig_free(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(event_loop_sleeps_through_most_frames),
        cmocka_unit_test(chip_gets_the_same_bytes_as_without_looking_ahead),
        cmocka_unit_test(tiles_all_load_before_any_shows_even_on_a_slow_bus),
        cmocka_unit_test(tile_that_fails_does_not_stop_the_other_and_comes_back),
        cmocka_unit_test(tile_that_fails_to_load_does_not_hold_back_the_picture_of_the_other),
        cmocka_unit_test(reset_of_a_shared_line_does_not_wait_for_frames_made_ahead),
        cmocka_unit_test(stled524_gets_its_pause_after_a_frame_that_went_out_late),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
