/* Each mistake in a board file gets one error, at its line and column. */
#include "tests/config/boards.h"

#define CHIP(keys) "chips:\n  a: {" keys "}\n"
#define TRIO(keys) CHIP("type: trio, i2c: 1, " keys)
#define GRID(keys) CHIP("type: grid, spi: 0.0, " keys)
#define CHIPS                                                                                  \
    "chips: {t: {type: trio, i2c: 1}, g: {type: grid, spi: 0.0}, h: {type: grid, spi: 0.1},\n" \
    "        s: {type: solo, i2c: 1}, k: {type: leds}, p: {type: pins}}\n"
#define LIGHTS CHIPS "lights:\n  "
#define DISPLAYS CHIPS "displays:\n  "
#define DEFAULT LIGHTS "l:\n    chip: t\n    channel: R1\n    default: "
#define SCENE LIGHTS "lamp: {chip: t, channel: R1}\nscenes:\n  "
#define TEN "abcdefghij"
#define TOO_LONG TEN TEN TEN TEN TEN TEN "abcd"

static void error_reads_file_line_column_entry_and_cause(void **state)
{
    AUTO_FREE char *errors = load_bad("chips:\n  rgb: {type: trio, i2c: 1, address: 0x82}\n");

    assert_string_equal(errors, "b.yaml:2:38: chip \"rgb\": address: 0x82 is an 8-bit address, "
                                "with the read/write bit; write the 7-bit address, 0x41");
}

static void broken_yaml_says_what_to_do(void **state)
{
    EXPECT_ERRORS("chips:\n^\ta: {}\n", "a tab; YAML takes only spaces");
    EXPECT_ERRORS("chips:\n  a:\n    type: trio\n^\ti2c: 1\n", "a tab");
    EXPECT_ERRORS("chips:\n  a:\n    type: trio\n      i2c^: 1\n", "check the indentation");
    EXPECT_ERRORS("chips:\n    a: {}\n  ^b: {}\n", "starts on line 1; check the indentation");
    EXPECT_ERRORS("chips:\n  a: {type: trio\n  b^: {}\n", "line 2; look for a missing comma");
    EXPECT_ERRORS("on-stop: 'dark\n^", "starts on line 1; close the quote");
    EXPECT_ERRORS("on-stop: ^@dark\n", "quote the value");
    EXPECT_ERRORS("on-stop: \"a^\\q\"\n", "use single quotes");
    EXPECT_ERRORS("^```yaml\nchips:\n```\n", "a Markdown fence");
    EXPECT_ERRORS("chips: ^*none\n", "unknown alias; its anchor must be complete above it");
    EXPECT_ERRORS("chips: &self {a: ^*self}\n", "unknown alias");
    EXPECT_ERRORS("chips: {^<<: 5}\n", "\"<<\" takes a map");
    EXPECT_ERRORS("^[a]: 1\n", "a key must be a word");
    EXPECT_ERRORS("chips:\n---\n^lights:\n", "a second YAML document");
    EXPECT_ERRORS("# x\n^%TAG ! x\n---\n", "%TAG has no use here");
}

static void bytes_that_are_no_text_are_named(void **state)
{
    EXPECT_ERRORS("# \xc3\xa4 ^\x1b[2J\n", "a control character (U+001B)");
    EXPECT_ERRORS("on-stop: ^\"a\\0\"\n", "a NUL character");
    EXPECT_ERRORS(DEFAULT "^text K\xe4se\n", "is not valid UTF-8; save the file as UTF-8");
    EXPECT_ERRORS("^\"\\e[2J\": 1\n", "unknown key \"\\x1b[2J\"");
}

static void misspelt_key_gets_the_nearest_word(void **state)
{
    EXPECT_ERRORS("^ligths:\n", "unknown key \"ligths\"; did you mean \"lights\"?");
    EXPECT_ERRORS(TRIO("^adress: 0x41"), "unknown key \"adress\"; did you mean \"address\"?");
    EXPECT_ERRORS(TRIO("current: {^gren: 1mA}"), "current: unknown key \"gren\"; did you mean");
    EXPECT_ERRORS(TRIO("^sync-gpio: S"), "unknown key \"sync-gpio\"");
    EXPECT_ERRORS(GRID("^address: 1"), "unknown key \"address\"");
    EXPECT_ERRORS(CHIP("type: leds, ^i2c: 1"), "unknown key \"i2c\"");
    EXPECT_ERRORS(DISPLAYS "d: {chip: g, ^x: 1}", "unknown key \"x\"");
    EXPECT_ERRORS(TRIO("^rt:22k"), "put a space after the colon in \"rt:22k\"");
    EXPECT_ERRORS(GRID("rows: 1-3,^5"), "a comma ends a value");
}

static void duplicate_key_names_the_first(void **state)
{
    EXPECT_ERRORS("chips:\nlights:\n^chips:\n", "duplicate key \"chips\"; it is already on line 1");
    EXPECT_ERRORS(TRIO("^i2c: 2"), "duplicate key \"i2c\"");
    EXPECT_ERRORS(TRIO("current: {red: 1mA, ^RED: 2mA}"), "current: red is given twice");
}

static void value_of_the_wrong_shape_is_refused(void **state)
{
    EXPECT_ERRORS("^hello\n", "a board file must be a map");
    EXPECT_ERRORS("chips:\n  ^- a: {}\n", "chips must be a map of \"key: value\"");
    EXPECT_ERRORS("chips: {a: ^trio}\n", "a chip must be a map");
    EXPECT_ERRORS("lights: {a: ^R1}\n", "a light must be a map");
    EXPECT_ERRORS("displays: {a: ^g}\n", "a display must be a map");
    EXPECT_ERRORS("on-stop: ^[dark]\n", "on-stop: expected one value, not a list");
    EXPECT_ERRORS("on-stop:^\n", "on-stop: the value is missing");
    EXPECT_ERRORS("on-stop: ^black\n", "unknown value \"black\" (known: keep, dark)");
    EXPECT_ERRORS(TRIO("rt: ^{red: 22k}"), "rt: expected one value, not a map");
}

static void names_are_valid_and_distinct(void **state)
{
    EXPECT_ERRORS("chips: {^RGB: {type: leds}}\nlights: {l: {chip: RGB, channel: a}}",
                  "\"RGB\" is not a valid name");
    EXPECT_ERRORS("chips: {^" TOO_LONG ": {type: leds}}", "longer than 63");
    EXPECT_ERRORS("chips: {a-b: {type: leds}, ^a_b: {type: leds}}", "path is that of \"a-b\"");
    EXPECT_ERRORS(LIGHTS "a-b: {chip: t, channel: R1}\ndisplays: {^a_b: {chip: g}}",
                  "its D-Bus path is that of \"a-b\" on line 4");
    EXPECT_ERRORS(LIGHTS "a: {chip: t, channel: R1}\ndisplays: {^a: {chip: g}}",
                  "the light on line 4 has this name too");
}

static void chip_needs_a_type_and_one_bus(void **state)
{
    EXPECT_ERRORS("chips: {^a: {i2c: 1}}", "\"type\" is missing (known: trio, grid");
    EXPECT_ERRORS(CHIP("type: ^troi"), "unknown type \"troi\"; did you mean \"trio\"?");
    EXPECT_ERRORS(CHIP("type: ^broken"), "broken has an error: broken.yaml:1:1: no bus");
    EXPECT_ERRORS("chips: {^a: {type: solo}}", "its bus is missing; add one as in \"i2c: ");
    EXPECT_ERRORS(TRIO("spi: ^0.0"), "it has both \"i2c\" and \"spi\"");
    EXPECT_ERRORS(CHIP("type: grid, i2c: ^1"), "type grid has no i2c bus; connect it as in \"spi");
    EXPECT_ERRORS(CHIP("type: grid, spi: ^0"), "spi: \"0\" names no device");
    EXPECT_ERRORS(CHIP("type: solo, i2c: ^-1"), "i2c: \"-1\" names no device");
    EXPECT_ERRORS(CHIP("type: solo, i2c: ^" TOO_LONG TOO_LONG TOO_LONG TOO_LONG), "at most 255");
    EXPECT_ERRORS(TRIO("speed: ^400kHz"), "\"speed\" is for SPI");
    EXPECT_ERRORS(TRIO("cs-gpio: ^CE"), "\"cs-gpio\" is for SPI");
}

static void wrong_address_names_the_right_one(void **state)
{
    EXPECT_ERRORS(TRIO("address: ^0xBF"), "write the 7-bit address, 0x5f");
    EXPECT_ERRORS(TRIO("address: ^BFh"), "write the 7-bit address, 0x5f");
    EXPECT_ERRORS(TRIO("address: ^h"), "\"h\" is not a whole number");
    EXPECT_ERRORS(TRIO("address: ^41"), "41 is decimal; for hex, write 0x41");
    EXPECT_ERRORS(TRIO("address: ^0x60"), "0x60 is out of range; use 0x40 to 0x5f");
    EXPECT_ERRORS(TRIO("address: ^0x140"), "0x140 is out of range; use 0x40 to 0x5f");
    EXPECT_ERRORS(CHIP("type: solo, i2c: 1, address: ^0x74"), "type solo is always at 0x75");
}

static void value_past_a_range_is_refused_with_the_range(void **state)
{
    EXPECT_ERRORS(TRIO("current: ^10"), "current: \"10\" needs a unit");
    EXPECT_ERRORS(TRIO("current: ^31mA"), "current: 31mA is out of range; use 1mA to 30mA");
    EXPECT_ERRORS(TRIO("current: {red: ^1A, blue: ^2V}"), "current: red: 1A is out of range",
                  "current: blue: \"2V\" is not a current");
    EXPECT_ERRORS(TRIO("refresh: ^99ms"), "use 100ms to 24h, or off");
    EXPECT_ERRORS(TRIO("burst: ^0"), "use 1 to 256");
    EXPECT_ERRORS(TRIO("offload: ^always"), "(known: auto, all, never)");
    EXPECT_ERRORS(GRID("speed: ^21MHz"), "speed: 21MHz is out of range; use 1kHz to 20MHz");
    EXPECT_ERRORS(GRID("rows: ^0-3"), "rows: 0 is out of range; use 1 to 7");
    EXPECT_ERRORS(GRID("rows: ^8"), "rows: a number alone is a count, from 1 to 7");
    EXPECT_ERRORS(GRID("rows: ^0"), "or write none");
    EXPECT_ERRORS(GRID("rows: ^ROW0"), "there is no pin \"ROW0\"; use ROW1 to ROW7");
    EXPECT_ERRORS(GRID("rows: ^COL1"), "there is no pin \"COL1\"");
    EXPECT_ERRORS(GRID("rows: ^5-3"), "5-3 runs backwards; write 3-5");
    EXPECT_ERRORS(GRID("rows: ^'1,'"), "a number is missing");
    EXPECT_ERRORS(LIGHTS "l: {chip: t, channel: R1, gamma: ^0}", "use 0.1 to 10");
}

static void types_own_check_sees_the_lights_and_points_at_its_key(void **state)
{
    board_free(load_good(TRIO("rt: 60k")));
    EXPECT_ERRORS(TRIO("rt: 60k, current: ^6mA") "lights: {l: {chip: a, channel: R1}}",
                  "chip \"a\": R1 takes 5mA at this resistor");
    EXPECT_ERRORS("chips: {^a: {type: trio, i2c: 1, rt: 60k}}\nlights: {l: {chip: a, red: R1}}",
                  "R1 takes 5mA");
}

static void address_or_select_used_twice_names_the_other_chip(void **state)
{
    EXPECT_ERRORS(TRIO("") "  b: {type: trio, i2c: /dev/i2c-1, address: ^64}",
                  "address 0x40 on /dev/i2c-1 is already used by chip \"a\" (i2c, line 2)");
    EXPECT_ERRORS(CHIP("type: trio, spi: 0.0") "  b: {type: trio, spi: ^0.0}",
                  "address 0x40 on /dev/spidev0.0 is already used by chip \"a\"");
    EXPECT_ERRORS(GRID("") "  b: {type: grid, spi: ^/dev/spidev0.0}",
                  "the chip select of /dev/spidev0.0 is already used by chip \"a\"");
    EXPECT_ERRORS(GRID("") "  b: {type: trio, spi: ^0.0}", "the chip select of /dev/spidev0.0");
    EXPECT_ERRORS(GRID("cs-gpio: CS") "  b: {type: trio, spi: 0.0, cs-gpio: ^CS}",
                  "GPIO line CS is already used by chip \"a\" (cs-gpio, line 2)");
}

static void gpio_line_has_a_name_and_one_role(void **state)
{
    EXPECT_ERRORS(TRIO("reset-gpio: ^17"), "\"17\" names no line; write a name such as GPIO17");
    EXPECT_ERRORS(TRIO("reset-gpio: ^" TOO_LONG), "at most 63");
    EXPECT_ERRORS(GRID("reset-gpio: 'c:16', sync-gpio: ^'c:0x10'"),
                  "GPIO line c:16 is already used by chip \"a\" (reset-gpio, line 2)");
    EXPECT_ERRORS(TRIO("reset-gpio: X") "  p: {type: pins}\nlights: {l: {chip: p, channel: ^X}}",
                  "GPIO line X is already used by chip \"a\"");
    EXPECT_ERRORS(LIGHTS "a: {chip: p, channel: X}\n  b: {chip: p, channel: ^X}",
                  "GPIO line X is already used by light \"a\"");
}

static void light_needs_channels_that_exist_and_are_free(void **state)
{
    EXPECT_ERRORS(LIGHTS "^l: {channel: R1}", "add \"chip\" and its channels");
    EXPECT_ERRORS(LIGHTS "^l: {chip: t}", "add \"channel\", or \"red\"");
    EXPECT_ERRORS(LIGHTS "l: {chip: ^u, channel: R1}", "unknown chip \"u\" (known: t, g, h");
    EXPECT_ERRORS(LIGHTS "l: {chip: t, channel: ^R7}",
                  "chip \"t\" (trio): unknown channel \"R7\" (known: R1, G1, B1, R2, G2, B2)");
    EXPECT_ERRORS(LIGHTS "l: {chip: t, red: R1, channel: ^G1}", "both \"red\" and \"channel\"");
    EXPECT_ERRORS(LIGHTS "l: {chip: ^s, red: R1, blue: B1}", "has no channels for lights");
    EXPECT_ERRORS(LIGHTS "a: {chip: t, red: R1}\n  b: {chip: t, channel: ^ledr1}",
                  "channel R1 of chip \"t\" is already used by light \"a\" (red, line 4)");
    EXPECT_ERRORS(LIGHTS "a: {chip: t, red: R1, green: ^R1}", "already used by light \"a\"");
}

static void kernel_led_stays_in_its_class_and_has_one_light(void **state)
{
    static const char *const names[] = {".",  "..",    "../x", "a/..",  "/a",
                                        "a/", "a/b/c", "''",   TOO_LONG};

    for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
        AUTO_FREE char *text = xasprintf(LIGHTS "l: {chip: k, channel: ^%s}", names[i]);
        EXPECT_ERRORS(text, "is not an LED's name");
    }
    EXPECT_ERRORS(LIGHTS "l: {chip: k, red: a, green: ^a}", "LED a is already used");
    EXPECT_ERRORS(LIGHTS "l: {chip: k, red: a, green: ^a/green}", "LED a is already used");
    EXPECT_ERRORS(LIGHTS "l: {chip: k, red: a/red, green: ^a}", "LED a is already used");
    EXPECT_ERRORS(LIGHTS "l: {chip: k, red: a/red, green: ^a/red}", "LED a/red is already used");
}

static void group_holds_other_lights_only(void **state)
{
    EXPECT_ERRORS(LIGHTS "a: {members: [^a]}", "light \"a\": the group contains itself");
    EXPECT_ERRORS(LIGHTS "a: {members: [b]}\n  b: {members: [^a]}\n  c: {members: [a, b]}",
                  "light \"b\": the group contains itself, through \"a\"");
    EXPECT_ERRORS(LIGHTS "a: {members: ^[]}", "the group is empty");
    EXPECT_ERRORS(LIGHTS "a: {members: ^b}", "members must be a list");
    EXPECT_ERRORS(LIGHTS "power: {chip: t, red: R1}\n  a: {members: [^pwoer]}",
                  "unknown light \"pwoer\"; did you mean \"power\"?");
    EXPECT_ERRORS(LIGHTS "a: {members: [^d]}\ndisplays: {d: {chip: g}}", "\"d\" is a display");
    EXPECT_ERRORS(LIGHTS "a: {chip: t, members: ^[a]}", "both \"chip\" and \"members\"");
    EXPECT_ERRORS(LIGHTS "a: {chip: t, red: R1}\n  b: {members: [a], red: ^R2}",
                  "both \"members\" and \"red\"");
}

static void display_needs_matrices_of_its_own_that_do_not_overlap(void **state)
{
    EXPECT_ERRORS(DISPLAYS "^d: {gamma: 1}", "add \"chip\", \"tiles\", \"lights\", or \"of\"");
    EXPECT_ERRORS(DISPLAYS "d: {chip: g, of: ^d}", "both \"chip\" and \"of\"");
    EXPECT_ERRORS(DISPLAYS "d: {chip: ^t}", "chip \"t\" (trio) has no matrix");
    EXPECT_ERRORS(DISPLAYS "d: {chip: g, rotate: ^45}", "use 0, 90, 180, 270 or -90");
    EXPECT_ERRORS(DISPLAYS "d: {chip: g, rotate: ^360}", "use 0, 90, 180, 270 or -90");
    EXPECT_ERRORS(DISPLAYS "d: {chip: g, mirror: ^x}", "mirror: unknown value");
    EXPECT_ERRORS(DISPLAYS "d: {chip: g, align: ^middle}", "\"middle\"");
    EXPECT_ERRORS(DISPLAYS "d: {chip: g}\n  e: {tiles: [{chip: ^g}]}",
                  "the matrix of chip \"g\" is already used by display \"d\"");
    EXPECT_ERRORS(DISPLAYS "d: {tiles: ^[]}", "there are no tiles");
    EXPECT_ERRORS(DISPLAYS "d: {tiles: [^{x: 1}, ^g]}", "add \"chip\"", "a tile must be a map");
    EXPECT_ERRORS(DISPLAYS "d: {tiles: [{chip: g, x: ^-1}]}", "use 0 to 16383");
    EXPECT_ERRORS(DISPLAYS "d: {tiles: [{chip: g}, ^{chip: h, x: 2, y: 1}]}",
                  "chip \"h\" overlaps that of \"g\", which covers x 0 to 2 and y 0 to 1");
    EXPECT_ERRORS(DISPLAYS "d: {tiles: [^{chip: g, x: 16382}]}", "16384 on a side");
    EXPECT_ERRORS(DISPLAYS "d: {tiles: [^{chip: g, x: 254, y: 254}]}",
                  "257x256 is too large; the limit is 65536 dots");
}

static void region_lies_on_dots_of_another_display(void **state)
{
    EXPECT_ERRORS(DISPLAYS "d: {chip: g}\n  ^r: {of: d, x: 1, width: 3, height: 2}",
                  "the region, 3x2 at x 1 and y 0, reaches outside \"d\", which is 3x2");
    EXPECT_ERRORS(DISPLAYS "d: {chip: g}\n  ^r: {of: d, y: 2}", "reaches outside \"d\"");
    EXPECT_ERRORS(DISPLAYS "d: {chip: g}\n  r: {of: d, width: 1}\n  ^q: {of: r, width: 2}",
                  "reaches outside \"r\", which is 1x2");
    EXPECT_ERRORS(DISPLAYS "d: {chip: g}\n  r: {of: d, width: ^0}", "use 1 to 16384");
    EXPECT_ERRORS(DISPLAYS "d: {tiles: [{chip: g, x: 5}]}\n  ^r: {of: d, width: 5}", "in a gap");
    EXPECT_ERRORS(DISPLAYS "a: {of: b}\n  b: {of: ^a}", "a region of itself, through \"a\"");
    EXPECT_ERRORS(LIGHTS "l: {chip: t, red: R1}\ndisplays: {r: {of: ^l}}", "\"l\" is a light");
}

static void colour_taken_for_a_comment_says_to_quote_it(void **state)
{
    EXPECT_ERRORS(DEFAULT "set ^#ff8000\n", "quote the whole effect");
    EXPECT_ERRORS(DEFAULT "text \"No ^#1\"\n", "as in 'text \"No #1\"'");
    EXPECT_ERRORS(DEFAULT "text 'a ^# b'\n", "YAML takes \" #\" for the start of a comment");
    EXPECT_ERRORS(DEFAULT "text ^#1\n", "as in 'text \"No #1\"'");
    EXPECT_ERRORS(DEFAULT "^text \"No # a comment\n", "a quote that never ends");
    EXPECT_ERRORS(LIGHTS "l: {chip: t, red: R1, default: text \"No ^#1\"}\n", "as in 'text");
    EXPECT_ERRORS(DEFAULT "^#F80\n", "quote the whole effect");
    EXPECT_ERRORS(DEFAULT "blink ^#ff0000 200ms\n", "quote the whole effect");
    EXPECT_ERRORS(DEFAULT "pattern red:1s ^#00f:1s\n", "quote the whole effect");
    EXPECT_ERRORS("# \xe2\x82\xac\n" SCENE "s:\n    show:\n      lamp: breathe ^#00f", "quote the");
    EXPECT_ERRORS(LIGHTS "l: {chip: t, red: R1, default: set ^#ff8000}\n", "quote the whole");
    EXPECT_ERRORS(LIGHTS "l: {chip: t, red: R1, default: set ^#ff8000}\n  m: {}", "quote the");
    board_free(
        load_good(LIGHTS "l:\n    chip: t #bad idea\n    red: R1\n    default: set on #beef"));
}

static void default_is_an_endless_effect_that_the_output_can_show(void **state)
{
    EXPECT_ERRORS(DEFAULT "^green", "set green");
    EXPECT_ERRORS(DEFAULT "^blnik red", "did you mean \"blink\"?");
    EXPECT_ERRORS(DEFAULT "^text hi", "\"text\" needs a display, and \"l\" is a light");
    EXPECT_ERRORS(DEFAULT "^blink --layer x", "remove --layer: a default lies below all layers");
    EXPECT_ERRORS(DEFAULT "^blink --priority 1", "remove --priority");
    EXPECT_ERRORS(DEFAULT "^blink --count 1", "remove --count");
    EXPECT_ERRORS(DEFAULT "^blink --for 1s", "remove --for");
    EXPECT_ERRORS(DEFAULT "^blink --hold", "remove --hold");
    EXPECT_ERRORS(DISPLAYS "d: {chip: g, default: ^draw a.png}", "decodes no image files");
}

static void scene_shows_effects_on_known_outputs(void **state)
{
    EXPECT_ERRORS(SCENE "^s: {priority: 1}", "it shows nothing");
    EXPECT_ERRORS(SCENE "s: {show: ^[lamp]}", "show must be a map");
    EXPECT_ERRORS(SCENE "s: {show: {^lmap: set on}}", "\"lmap\"; did you mean \"lamp\"?");
    EXPECT_ERRORS(SCENE "s: {show: {lamp: ^scroll hi}}", "\"scroll\" needs a display");
    EXPECT_ERRORS(SCENE "s: {show: {lamp: ^blink --hold}}", "remove --hold");
    EXPECT_ERRORS(SCENE "s: {show: {lamp: ^blink --layer a}}", "remove --layer");
    EXPECT_ERRORS(SCENE "s: {priority: ^high, show: {lamp: set on}}", "not a whole number");
}

static void fonts_exist_and_fall_back_without_a_loop(void **state)
{
    EXPECT_ERRORS(DISPLAYS "d: {chip: g, font: ^big}\nfonts: {fixed: a.bdf}",
                  "unknown font \"big\" (known: small, tall, fixed)");
    EXPECT_ERRORS(DISPLAYS "d: {chip: g, default: ^text a --font big}", "unknown font \"big\"");
    EXPECT_ERRORS("fonts: {^small: a.bdf}", "a built-in font has this name");
    EXPECT_ERRORS("fonts: {^a: {size: 8}}", "add \"file\"");
    EXPECT_ERRORS("fonts: {a: ^''}", "the name is empty");
    EXPECT_ERRORS("fonts: {a: {file: a, size: ^0}}", "use 1 to 256");
    EXPECT_ERRORS("fonts: {a: {file: a, fallback: ^b}}", "unknown font \"b\"");
    EXPECT_ERRORS("fonts: {a: {file: a, fallback: b}, b: {file: b, fallback: ^a}}",
                  "it falls back to itself, through \"a\"");
}

#define USERS                                                            \
    "lights: {l: {chip: a, channel: AUX}, all: {members: [l]}}\n"        \
    "displays: {d: {chip: a}, r: {of: d, width: 9}, q: {of: r, x: 8}}\n" \
    "scenes: {s: {show: {l: set on, q: text hi}}}\n"

static void one_mistake_causes_no_further_errors(void **state)
{
    board_free(load_good(GRID("size: 256x256") USERS));
    EXPECT_ERRORS(GRID("size: ^256x265") USERS, "size: unknown value");
    EXPECT_ERRORS(GRID("^sise: 256x256") USERS, "unknown key");
    EXPECT_ERRORS(CHIP("type: ^gird, size: 256x256") USERS, "unknown type");
    EXPECT_ERRORS(CHIP("^tpye: grid") USERS, "did you mean \"type\"?");
    EXPECT_ERRORS("^chip: {a: {type: grid}}\n" USERS, "did you mean \"chips\"?");
    EXPECT_ERRORS("chips: ^[a]\n" USERS, "must be a map");
    EXPECT_ERRORS(CHIP("type: trio, ^ic2: 1"), "did you mean \"i2c\"?");
    EXPECT_ERRORS(TRIO("") "  b: {type: trio, i2c: 1, ^adress: 0x41}", "unknown key");
    EXPECT_ERRORS(TRIO("") "  b: {type: trio, i2c: 1, address: ^0x82}", "8-bit");
    EXPECT_ERRORS(TRIO("rt: 60k, current: ^5") "lights: {l: {chip: a, red: R1}}", "needs a unit");
    EXPECT_ERRORS(LIGHTS "l: {chip: t, ^chanel: R1}\n  a: {members: [l]}", "unknown key");
    EXPECT_ERRORS(DISPLAYS "d: {^chp: g}\n  r: {of: d, x: 1}", "unknown key");
    EXPECT_ERRORS(DISPLAYS "d: {chip: g, ^rotat: 90}\n  r: {of: d, y: 2}", "unknown key");
    EXPECT_ERRORS(DISPLAYS "d: {tiles: [{chip: g}, {chip: ^j, x: 3}]}\n  r: {of: d, x: 4}",
                  "unknown chip");
}

static void one_run_reports_all_errors_in_line_order(void **state)
{
    EXPECT_ERRORS("scenes: {s: {show: {^x: set on}}}\n"
                  "displays: {^r: {of: d, x: 3}, d: {chip: g}, e: {chip: ^n, ^rotat: 90}}\n"
                  "lights: {l: {chip: t, channel: ^R9, gamma: ^x}}\n"
                  "chips:\n"
                  "  t: {type: trio, i2c: 1, current: ^5, ^adress: 1, ^i2c: 2}\n"
                  "  g: {type: grid, spi: 0.0, ^sped: 1MHz}\n"
                  "on-stop: ^x\n",
                  "unknown light or display", "reaches outside", "unknown chip", "unknown key",
                  "unknown channel", "gamma", "needs a unit", "unknown key", "duplicate key",
                  "unknown key", "on-stop");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(error_reads_file_line_column_entry_and_cause),
        cmocka_unit_test(broken_yaml_says_what_to_do),
        cmocka_unit_test(bytes_that_are_no_text_are_named),
        cmocka_unit_test(misspelt_key_gets_the_nearest_word),
        cmocka_unit_test(duplicate_key_names_the_first),
        cmocka_unit_test(value_of_the_wrong_shape_is_refused),
        cmocka_unit_test(names_are_valid_and_distinct),
        cmocka_unit_test(chip_needs_a_type_and_one_bus),
        cmocka_unit_test(wrong_address_names_the_right_one),
        cmocka_unit_test(value_past_a_range_is_refused_with_the_range),
        cmocka_unit_test(types_own_check_sees_the_lights_and_points_at_its_key),
        cmocka_unit_test(address_or_select_used_twice_names_the_other_chip),
        cmocka_unit_test(gpio_line_has_a_name_and_one_role),
        cmocka_unit_test(light_needs_channels_that_exist_and_are_free),
        cmocka_unit_test(kernel_led_stays_in_its_class_and_has_one_light),
        cmocka_unit_test(group_holds_other_lights_only),
        cmocka_unit_test(display_needs_matrices_of_its_own_that_do_not_overlap),
        cmocka_unit_test(region_lies_on_dots_of_another_display),
        cmocka_unit_test(colour_taken_for_a_comment_says_to_quote_it),
        cmocka_unit_test(default_is_an_endless_effect_that_the_output_can_show),
        cmocka_unit_test(scene_shows_effects_on_known_outputs),
        cmocka_unit_test(fonts_exist_and_fall_back_without_a_loop),
        cmocka_unit_test(one_mistake_causes_no_further_errors),
        cmocka_unit_test(one_run_reports_all_errors_in_line_order),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
