/* Random options and board keys that the property test leaves out, against the reference. */
#include <stdio.h>

#include "tests/daemon/random-requests.h"

#define N_REQUESTS 150

static const struct ref_chip chips[] = {
    {"ring", REF_LV523X}, {"cover", REF_LV5230LG}, {"front", REF_STLED524}, {0}};

static struct rig *prepare_rig(int rotate, bool mirror)
{
    const char *flag = mirror ? "true" : "false";
    AUTO_FREE char *board = xasprintf(
        "chips:\n"
        "  ring: {type: lv5236v, i2c: 1, offload: never}\n"
        "  cover: {type: lv5230lg, i2c: 1, offload: never}\n"
        "  front: {type: stled524, spi: /dev/spidev0.0, offload: never}\n"
        "lights:\n"
        "  first: {chip: ring, red: B1, green: R1, blue: G1, gamma: 0.5, default: set red}\n"
        "  pair: {members: [first, second], default: breathe orange 3s}\n"
        "  second: {chip: ring, channel: R2, gamma: 3, default: blink 77 300ms 100ms}\n"
        "  third: {chip: ring, green: G3, blue: B3}\n"
        "  every: {members: [pair, third]}\n"
        "displays:\n"
        "  lid: {chip: cover, rotate: %d, mirror: %s}\n"
        "  square: {of: lid, x: 1, width: 6, height: 7, default: text 7}\n"
        "  inner: {of: square, x: 1, y: 1, width: 5, height: 5}\n"
        "  panel: {chip: front, rotate: %d, mirror: %s, gamma: 1.5, default: scroll Up}\n"
        "  corner: {of: panel, width: 4, height: 5}\n"
        "  overlap: {of: panel, x: 2, width: 3, height: 5}\n",
        rotate, flag, rotate, flag);

    return rig_prepare(board);
}

static void write_effect(struct dice *dice, bool on_display, char *text, size_t size)
{
    static const char *const stills[] = {"set blue", "set 200", "set #102030", "set off"};
    static const char *const cycles[] = {
        "fade orange",
        "fade 10 300ms",
        "blink",
        "blink green 70ms 200ms --phase 0.5",
        "breathe",
        "breathe #ff4020 700ms --phase 75%",
        "pattern red:200ms 30:400ms blue:0 green:100ms --phase 10%"};
    static const char *const texts[] = {"text 1",     "text i.",
                                        "text 12:34", "text 'Too wide, this'",
                                        "scroll Go",  "scroll 'a bc Wim!'"};
    static const char *const ways[] = {"left", "right", "up", "down"};
    static const char *const aligns[] = {"left", "center", "right"};
    static const char *const speeds[] = {"2.5", "13", "40"};
    static const char *const counts[] = {"", "", " --count 1", " --count 2"};
    const char *count = PICK(dice, counts);
    unsigned kind = roll(dice, on_display ? 6 : 3);

    if (kind == 0) {
        snprintf(text, size, "%s", PICK(dice, stills));
    } else if (kind < 3) {
        snprintf(text, size, "%s%s", PICK(dice, cycles), count);
    } else {
        const char *words = PICK(dice, texts);
        const char *way = PICK(dice, ways);
        const char *align = PICK(dice, aligns);
        const char *speed = PICK(dice, speeds);
        const char *font = roll(dice, 3) ? "" : " --font small";

        snprintf(text, size, "%s --direction %s --align %s --speed %s%s%s", words, way, align,
                 speed, font, count);
    }
}

/* Adds the options that say when an effect begins, and how a scroll repeats. */
static void add_timing(struct dice *dice, char *line, size_t size)
{
    static const char *const starts[] = {"",           "",       " --continue", " --continue",
                                         " --restart", " --sync"};
    static const char *const gaps[] = {"", "", " --gap 0", " --gap 3", " --gap 30"};
    static const char *const pauses[] = {"", "", " --pause 450ms"};
    bool repeats = strncmp(line, "set", 3) != 0 && strncmp(line, "fade", 4) != 0;
    bool is_text = strncmp(line, "text", 4) == 0 || strncmp(line, "scroll", 6) == 0;
    bool queues = (strstr(line, "--count") || strstr(line, "--for")) && roll(dice, 3) == 0;
    const char *start = repeats ? PICK(dice, starts) : "";
    const char *gap = is_text ? PICK(dice, gaps) : "";
    const char *pause = is_text ? PICK(dice, pauses) : "";
    size_t length = strlen(line);

    snprintf(line + length, size - length, "%s%s%s%s", start, gap, pause, queues ? " --queue" : "");
}

static void make_request(struct pair pair, struct dice *dice, const struct ref_output *output,
                         bool timing)
{
    static const char *const layers[] = {"", "", " --layer a", " --layer b"};
    static const char *const timeouts[] = {"", "", " --for 700ms", " --for 4s"};
    static const char *const levels[] = {"on", "on", "60%", "green", "9"};
    unsigned kind = roll(dice, 10);
    char effect[128], line[256];

    if (kind < 3) {
        random_tell(pair.rig, output->name, kind ? "clear all" : "a");
        pair_clear(pair, output->name, kind ? NULL : "a");
    } else if (kind == 3) {
        random_tell(pair.rig, output->name, "brightness");
        pair_brightness(pair, output->name, roll(dice, 2) ? 1 : 0.7);
    } else {
        const char *layer = PICK(dice, layers);
        const char *timeout = PICK(dice, timeouts);
        const char *level = PICK(dice, levels);

        write_effect(dice, output->width > 0, effect, sizeof(effect));
        snprintf(line, sizeof(line), "%s%s%s --level %s --priority %d", effect, layer, timeout,
                 level, (int)roll(dice, 3) - 1);
        if (timing)
            add_timing(dice, line, sizeof(line));
        random_tell(pair.rig, output->name, line);
        pair_do(pair, output->name, line);
    }
}

static void look_for_a_while(struct pair pair, struct dice *dice, const char *context)
{
    for (unsigned looks = 0; looks < 3; looks++) {
        assert_light_is_right(pair, SOFTWARE_SLACK, context);
        assert_finishes_are_right(pair, SOFTWARE_SLACK, context);
        rig_run(pair.rig, roll(dice, 300) * MSEC);
    }
}

/* Eight seeds in a row have every rotation and mirroring. */
static void play(unsigned seed)
{
    int rotate = (int)(seed % 4) * 90;
    bool mirror = seed / 4 % 2, upright = rotate % 180 == 0;
    const struct ref_output outputs[] = {
        {"first", "ring", {"B1", "R1", "G1"}, .gamma = 0.5, .default_effect = "set red"},
        {"pair", .members = {"first", "second"}, .default_effect = "breathe orange 3s"},
        {"second",
         "ring",
         {[REF_MONO] = "R2"},
         .gamma = 3,
         .default_effect = "blink 77 300ms 100ms"},
        {"third", "ring", {NULL, "G3", "B3"}},
        {"every", .members = {"pair", "third"}},
        {"lid", "cover", .width = upright ? 17 : 7, .height = upright ? 7 : 17, .rotate = rotate,
         .mirror = mirror},
        {"square", .of = "lid", .x = 1, .width = 6, .height = 7, .default_effect = "text 7"},
        {"inner", .of = "square", .x = 1, .y = 1, .width = 5, .height = 5},
        {"panel", "front", .width = upright ? 24 : 5, .height = upright ? 5 : 24, .rotate = rotate,
         .mirror = mirror, .gamma = 1.5, .default_effect = "scroll Up"},
        {"corner", .of = "panel", .width = 4, .height = 5},
        {"overlap", .of = "panel", .x = 2, .width = 3, .height = 5},
        {0},
    };
    const struct ref_board board = {.chips = chips, .outputs = outputs};
    struct pair pair = pair_start(prepare_rig(rotate, mirror), &board, false);
    struct dice dice = {seed};
    char context[64];

    for (unsigned i = 0; i < N_REQUESTS; i++) {
        snprintf(context, sizeof(context), "seed %u, request %u", seed, i);
        make_request(pair, &dice, &outputs[roll(&dice, ARRAY_SIZE(outputs) - 1)], false);
        look_for_a_while(pair, &dice, context);
    }
    pair_free(pair);
}

static void light_is_right_with_any_options_defaults_and_mounting(void **state)
{
    for (unsigned seed = first_seed(); seed <= last_seed(); seed++)
        play(seed);
    print_share_of_ranges();
}

/* Requests come in runs on one output, so that they replace and wait for each other. */
static void play_to_the_stop(const char *text, struct ref_board board, size_t n_outputs,
                             bool timing)
{
    for (unsigned seed = first_seed(); seed <= last_seed(); seed++) {
        board.dark_on_stop = seed % 4 == 0;

        AUTO_FREE char *file =
            xasprintf("on-stop: %s\n%s", board.dark_on_stop ? "dark" : "keep", text);
        struct pair pair = pair_start(rig_prepare(file), &board, false);
        const struct ref_output *output = board.outputs;
        struct dice dice = {seed}, dim_dice = {~seed};
        char context[64];

        for (unsigned i = 0; i < N_REQUESTS; i++) {
            snprintf(context, sizeof(context), "seed %u, request %u", seed, i);
            if (roll(&dice, 3) == 0)
                output = &board.outputs[roll(&dice, n_outputs)];
            random_dim(pair, &dim_dice, 0.3);
            make_request(pair, &dice, output, timing);
            look_for_a_while(pair, &dice, context);
            if (roll(&dice, 20) == 0) {
                bool crash = roll(&dice, 2);

                random_tell(pair.rig, "ledd", crash ? "crash" : "restart");
                pair_restart(pair, crash);
                look_for_a_while(pair, &dice, context);
            }
        }
        snprintf(context, sizeof(context), "seed %u, after the stop", seed);
        pair_stop(pair);
        assert_light_is_right(pair, 0, context);
        pair_free(pair);
    }
    print_share_of_ranges();
}

static void light_is_right_with_timing_options_balance_restarts_and_a_stop(void **state)
{
    static const char text[] =
        "chips:\n"
        "  ring: {type: lv5236v, i2c: 1, offload: never}\n"
        "  cover: {type: lv5230lg, i2c: 1, offload: never}\n"
        "  front: {type: stled524, spi: /dev/spidev0.0, offload: never}\n"
        "lights:\n"
        "  warm: {chip: ring, red: R1, green: G1, blue: B1, balance: {green: 60%, blue: 25%}}\n"
        "  plain: {chip: ring, channel: R2, on-stop: set 100}\n"
        "  both: {members: [warm, plain], balance: {red: 50%, green: 50%}}\n"
        "displays:\n"
        "  lid: {chip: cover, on-stop: text Bye}\n"
        "  flag: {of: lid, x: 9, on-stop: keep}\n"
        "  panel: {chip: front}\n"
        "  icon: {of: panel, width: 5, on-stop: dark}\n";
    static const struct ref_output outputs[] = {
        {"warm", "ring", {"R1", "G1", "B1"}, .balance = {1, 0.6, 0.25}},
        {"plain", "ring", {[REF_MONO] = "R2"}, .on_stop = "set 100"},
        {"both", .members = {"warm", "plain"}, .balance = {0.5, 0.5}},
        {"lid", "cover", .width = 17, .height = 7, .on_stop = "text Bye"},
        {"flag", .of = "lid", .x = 9, .width = 8, .height = 7, .on_stop = "keep"},
        {"panel", "front", .width = 24, .height = 5},
        {"icon", .of = "panel", .width = 5, .height = 5, .on_stop = "dark"},
        {0},
    };

    play_to_the_stop(text, (struct ref_board){.chips = chips, .outputs = outputs},
                     ARRAY_SIZE(outputs) - 1, true);
}

static void light_is_right_on_leds_that_are_only_on_or_off(void **state)
{
    static const char text[] = "chips:\n"
                               "  pins: {type: gpio}\n"
                               "  chain: {type: max7219, spi: /dev/spidev0.0, modules: 2}\n"
                               "  pack: {type: ht16k33, i2c: 1, offload: never}\n"
                               "lights:\n"
                               "  rgb: {chip: pins, red: GPIO0, green: GPIO1, blue: GPIO2}\n"
                               "  duo: {chip: pins, red: GPIO3, green: GPIO4}\n"
                               "  one: {chip: pins, channel: GPIO5}\n"
                               "  all: {members: [rgb, one]}\n"
                               "displays:\n"
                               "  sign: {chip: chain}\n"
                               "  module: {of: sign, width: 8}\n"
                               "  across: {of: sign, x: 5, width: 6}\n"
                               "  face: {chip: pack, gamma: 1}\n"
                               "  eye: {of: face, x: 10}\n";
    static const struct ref_chip switched[] = {
        {"pins", REF_GPIO}, {"chain", REF_MAX7219}, {"pack", REF_HT16K33}, {0}};
    static const struct ref_output outputs[] = {
        {"rgb", "pins", .channels = {"GPIO0", "GPIO1", "GPIO2"}},
        {"duo", "pins", .channels = {"GPIO3", "GPIO4"}},
        {"one", "pins", .channels = {[REF_MONO] = "GPIO5"}},
        {"all", .members = {"rgb", "one"}},
        {"sign", "chain", .width = 16, .height = 8},
        {"module", .of = "sign", .width = 8, .height = 8},
        {"across", .of = "sign", .x = 5, .width = 6, .height = 8},
        {"face", "pack", .width = 16, .height = 8, .gamma = 1},
        {"eye", .of = "face", .x = 10, .width = 6, .height = 8},
        {0},
    };

    play_to_the_stop(text, (struct ref_board){.chips = switched, .outputs = outputs},
                     ARRAY_SIZE(outputs) - 1, false);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(light_is_right_with_any_options_defaults_and_mounting),
        cmocka_unit_test(light_is_right_with_timing_options_balance_restarts_and_a_stop),
        cmocka_unit_test(light_is_right_on_leds_that_are_only_on_or_off),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
