/* A stream's frames among the other layers. tests/e2e/test_stream.py has the socket. */
#include "daemon/core/core.h"
#include "daemon/device/snapshot.h"
#include "tests/daemon/checks.h"

#define ENGINE_BOARD                                             \
    "chips: {front: {type: stled524, spi: 0.0, offload: all}}\n" \
    "displays:\n"                                                \
    "  panel: {chip: front, gamma: 1}\n"                         \
    "  ticker: {of: panel, width: 20}\n"                         \
    "  icon: {of: panel, x: 20}\n"

/* Sends a grey frame with one lit column, to a display of that width. */
static void send_column(struct rig *rig, uint32_t stream, unsigned width, unsigned x, uint8_t value)
{
    uint8_t frame[PANEL_DOTS] = {0};

    for (unsigned y = 0; y < PANEL_HEIGHT; y++)
        frame[y * width + x] = value;
    rig_frame(rig, stream, frame);
}

static void a_frame_shows_at_once_and_leaves_nothing_to_save_or_to_wake_for(void **state)
{
    struct rig *rig = *state;
    uint32_t stream = rig_stream(rig, "panel", 1, "");

    send_column(rig, stream, PANEL_WIDTH, 0, 9);
    uint64_t revision = core_layers_revision(rig_core(rig));
    for (unsigned x = 0; x < PANEL_WIDTH; x++) {
        send_column(rig, stream, PANEL_WIDTH, x, 100 + x);
        assert_int_equal(lit_columns(rig), BIT(x));
        assert_int_equal(dot(rig, x, 4), 100 + x);
    }
    assert_int_equal(core_layers_revision(rig_core(rig)), revision);
    rig_clear_traffic(rig);
    rig_run(rig, 60 * SECOND);
    assert_int_equal(rig_traffic(rig)->wakeups, 0);
    assert_string_equal(rig_finished(rig, stream), "");
}

static void a_breath_above_follows_the_frames_and_stays_off_the_engine(void **state)
{
    struct rig *rig = rig_new(ENGINE_BOARD);

    rig_do(rig, "panel", "breathe on 2s --priority 1");
    assert_true(rig_offloaded(rig, "panel"));

    uint32_t stream = rig_stream(rig, "icon", 1, "");
    rig_run(rig, 50 * MSEC);
    for (unsigned i = 0; i < 40; i++) {
        send_column(rig, stream, 4, i % 4, 255);
        assert_int_equal(lit_columns(rig), BIT(20 + i % 4));
        assert_near(dot(rig, 20 + i % 4, 0), 255 * (1 - cos(M_PI * (i + 0.5) / 10)) / 2, 5);
        rig_run(rig, 100 * MSEC);
    }
    assert_string_equal(rig_reason(rig, "panel"), "its picture is a stream");
    rig_free(rig);
}

static void frames_show_beside_a_scroll_of_the_same_chip(void **state)
{
    struct rig *rig = rig_new(ENGINE_BOARD);
    uint32_t stream = rig_stream(rig, "icon", 1, "");

    rig_do(rig, "ticker", "scroll |");
    rig_run(rig, 50 * MSEC);
    for (unsigned i = 0; i < 16; i++) {
        send_column(rig, stream, 4, i % 4, i % 3 ? 255 : 0);
        assert_int_equal(lit_columns(rig), BIT(19 - i) | (i % 3 ? BIT(20 + i % 4) : 0));
        rig_run(rig, 100 * MSEC);
    }
    rig_free(rig);
}

static void a_fade_that_replaces_a_stream_keeps_its_last_frame(void **state)
{
    struct rig *rig = *state;
    uint32_t stream = rig_stream(rig, "panel", 1, "--layer film");

    send_column(rig, stream, PANEL_WIDTH, 5, 255);
    rig_do(rig, "panel", "fade off 2s --layer film");
    assert_string_equal(rig_finished(rig, stream), "replaced");
    rig_run(rig, SECOND);
    rig_restart(rig, true);
    assert_int_equal(lit_columns(rig), BIT(5));
    assert_near(dot(rig, 5, 0), 128, 3);
}

static void the_last_frame_of_a_replaced_stream_is_a_still_picture(void **state)
{
    struct rig *rig = rig_new(ENGINE_BOARD);
    const struct core *core = rig_core(rig);
    const struct output *panel = outputs_find(&core->outputs, "panel");
    uint32_t stream = rig_stream(rig, "panel", 1, "--layer film");

    send_column(rig, stream, PANEL_WIDTH, 5, 255);
    assert_true(snapshot_moves(&core->devices, panel, rig_now(rig)));
    rig_do(rig, "panel", "fade 50% 1s --layer film");
    rig_run(rig, 2 * SECOND);
    assert_int_equal(lit_columns(rig), BIT(5));
    assert_false(snapshot_moves(&core->devices, panel, rig_now(rig)));
    rig_do(rig, "panel", "breathe on 2s --layer film");
    assert_true(rig_offloaded(rig, "panel"));
    rig_free(rig);
}

static void an_on_off_dot_is_lit_from_half_of_its_own_frames_brightest(void **state)
{
    struct rig *rig = rig_new("chips: {chain: {type: max7219, spi: 0.0}}\n"
                              "displays: {sign: {chip: chain}}\n");
    uint32_t stream = rig_stream(rig, "sign", 1, "");

    rig_frame(rig, stream, (uint8_t[64]){255, 20});
    assert_true(rig_light(rig, "chain")[0] > 0 && rig_light(rig, "chain")[1] == 0);
    rig_frame(rig, stream, (uint8_t[64]){9, 20});
    assert_true(rig_light(rig, "chain")[0] == 0 && rig_light(rig, "chain")[1] > 0);
    rig_free(rig);
}

static void colour_frames_give_their_largest_component_until_the_display_has_colour(void **state)
{
    struct rig *rig = *state;
    const uint8_t frame[3 * PANEL_DOTS] = {10, 200, 30};
    uint32_t stream = rig_stream(rig, "panel", 3, "");

    rig_frame(rig, stream, frame);
    assert_int_equal(dot(rig, 0, 0), 200);
    assert_string_equal(
        rig_reload(rig, "chips: {strip: {type: ws2812, spi: 1.0, pixels: 120, width: 24}}\n"
                        "displays: {panel: {chip: strip, gamma: 1}}\n"),
        "");
    rig_frame(rig, stream, frame);
    rig_run(rig, 10 * MSEC);
    for (size_t c = 0; c < 3; c++)
        assert_near(rig_light(rig, "strip")[c] * 255, frame[c], 0.5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        linear_test(a_frame_shows_at_once_and_leaves_nothing_to_save_or_to_wake_for),
        cmocka_unit_test(a_breath_above_follows_the_frames_and_stays_off_the_engine),
        cmocka_unit_test(frames_show_beside_a_scroll_of_the_same_chip),
        linear_test(a_fade_that_replaces_a_stream_keeps_its_last_frame),
        cmocka_unit_test(the_last_frame_of_a_replaced_stream_is_a_still_picture),
        cmocka_unit_test(an_on_off_dot_is_lit_from_half_of_its_own_frames_brightest),
        linear_test(colour_frames_give_their_largest_component_until_the_display_has_colour),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
