/* The tables that paint a colour matrix give what working out each LED by itself gives. */
#include <stdlib.h>

#include "daemon/core/core.h"
#include "daemon/render/colors.h"
#include "daemon/render/levels.h"
#include "tests/daemon/checks.h"

#define SIDE 8
#define BOARD(type, mounting)                                              \
    "chips: {strip: {type: " type ", spi: 0.0, pixels: 192, width: 24}}\n" \
    "lights: {spot: {chip: strip, pixel: 30}}\n"                           \
    "displays:\n"                                                          \
    "  all: {chip: strip, " mounting "}\n"                                 \
    "  part: {of: all, x: 3, y: 1, width: 4, height: 5, gamma: 1.5}\n"

static const char *const boards[] = {
    BOARD("ws2812", "gamma: 2.2"),
    BOARD("apa102", "rotate: 180, balance: {green: 50%, blue: 10%}"),
    BOARD("sk6812", "rotate: 90"),
};

static void check_for(struct rig *rig, unsigned looks)
{
    while (looks-- > 0) {
        rig_run(rig, 130 * MSEC);

        struct composition composition = *device_composition(rig_core(rig)->devices.all[0]);
        AUTO_FREE uint16_t *levels = xcalloc(composition.n_leds, sizeof(*levels));
        composition.levels = levels;
        composition_render(&composition, rig_now(rig));
        assert_non_null(composition.shares[0].pixel_table);

        for (size_t s = 0; s < composition.n_shares; s++) {
            const struct layer_share *share = &composition.shares[s];
            struct colors colors;

            colors_init(&colors, &composition, share, rig_now(rig), false);
            for (size_t i = 0; i < share->count; i++)
                assert_int_equal(levels[share->leds[i].led],
                                 colors_level(&colors, &share->leds[i]));
        }
    }
}

static void effects_that_move_in_every_direction(void **state)
{
    static const char *const effects[] = {
        "rainbow",
        "rainbow 1s --direction down",
        "chase orange",
        "set #ff0802",
        "scroll Hi --color #10ff80 --speed 20 --gap 2",
        "scroll Hi --color yellow --speed 20 --direction right",
        "scroll Hi --speed 20 --gap 1 --direction up",
    };

    for (size_t b = 0; b < ARRAY_SIZE(boards); b++) {
        struct rig *rig = rig_new(boards[b]);

        for (size_t i = 0; i < ARRAY_SIZE(effects); i++) {
            rig_do(rig, "all", effects[i]);
            check_for(rig, 15);
        }
        rig_free(rig);
    }
}

static void faint_noise_beside_other_layers_and_under_a_fade(void **state)
{
    uint8_t noise[SIDE * SIDE * 3];

    for (size_t i = 0; i < sizeof(noise); i++)
        noise[i] = (uint8_t)(i * i * 31 + i / 7) >> i % 5;
    for (size_t b = 0; b < ARRAY_SIZE(boards); b++) {
        struct rig *rig = rig_new(boards[b]);

        rig_draw_in_color(rig, "all", SIDE, SIDE, 1, noise, NULL, "");
        check_for(rig, 1);
        rig_brightness(rig, "spot", 0.5);
        rig_brightness(rig, "part", 0.3);
        check_for(rig, 1);
        rig_do(rig, "part", "rainbow");
        check_for(rig, 3);
        rig_do(rig, "all", "breathe #ff8040 2s --priority 5");
        check_for(rig, 15);
        rig_do(rig, "all", "fade blue 1s --priority 9");
        check_for(rig, 10);
        rig_free(rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(effects_that_move_in_every_direction),
        cmocka_unit_test(faint_noise_beside_other_layers_and_under_a_fade),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
