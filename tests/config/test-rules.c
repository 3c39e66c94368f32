/* The section "rules": what is read, and one error at its place for each mistake. */
#include <stdio.h>
#include <stdlib.h>

#include "tests/config/boards.h"

#define RULES                                                               \
    "chips: {t: {type: trio, i2c: 1}, g: {type: grid, spi: 0.0}}\n"         \
    "lights: {lamp: {chip: t, channel: R1}}\ndisplays: {sign: {chip: g}}\n" \
    "scenes: {fault: {show: {lamp: blink}}}\nrules:\n  "
#define WHEN(condition) RULES "r: {when: " condition ", dim: 5%}"
#define DO(actions) RULES "r: {when: {file: /a}, " actions "}"
#define TEN "abcdefghij"

static void sources_are_read_with_their_defaults(void **state)
{
    struct board *board = load_good(WHEN("[{unit: getty@tty1}, {unit: org.app, is: Failed},"
                                         " {property: a.b  /c d.e   F, every: 1s, below: -2},"
                                         " {time: 7:30 - 24:00, days: [fri-Monday, wed]}]"));
    const struct condition *conditions = board->rules[0].conditions;

    assert_int_equal(board->rules[0].n_conditions, 4);
    assert_string_equal(conditions[0].source.name, "getty@tty1.service");
    assert_string_equal(conditions[0].is.words[0], "active");
    assert_string_equal(conditions[1].source.name, "org.app.service");
    assert_int_equal(conditions[1].is.count, 1);
    assert_string_equal(conditions[1].is.words[0], "failed");
    assert_string_equal(conditions[2].source.name, "a.b /c d.e F");
    assert_int_equal(conditions[2].source.interval, SECOND);
    assert_true(conditions[2].numeric && conditions[2].below == -2 && conditions[2].scale == 1);
    assert_int_equal(conditions[3].source.span.from, 450);
    assert_int_equal(conditions[3].source.span.to, 1440);
    assert_int_equal(conditions[3].source.span.days, BIT(5) | BIT(6) | BIT(0) | BIT(1) | BIT(3));
    board_free(board);
}

static void a_variable_may_stand_for_any_argument(void **state)
{
    board_free(load_good(DO("show: {lamp: set $value, sign: bar $value% red}")));
    board_free(load_good(DO("show: {lamp: blink red $value, sign: text 5$ --align right}")));
    board_free(load_good(DO("show: {lamp: pattern on:$valuems off:1s}")));
}

static void a_rule_needs_a_source_and_an_action(void **state)
{
    EXPECT_ERRORS(RULES "^r: {dim: 5%}", "rule \"r\": add \"when\"");
    EXPECT_ERRORS(RULES "^r: {when: {file: /a}, show: {}}", "does nothing");
    EXPECT_ERRORS(RULES "r: {^wen: {file: /a}, dim: 5%}", "did you mean \"when\"?");
    EXPECT_ERRORS(RULES "r: ^blink", "a rule must be a map");
    EXPECT_ERRORS(WHEN("^eth0"), "a condition must be a map");
    EXPECT_ERRORS(WHEN("^[]"), "the list of conditions is empty");
    EXPECT_ERRORS(WHEN("^{is: failed}"), "name what to watch");
    EXPECT_ERRORS(WHEN("{^lnk: eth0}"), "did you mean \"link\"?");
    EXPECT_ERRORS(WHEN("{unit: a, link: ^b}"), "make \"when\" a list");
}

static void a_source_that_cannot_be_is_refused(void **state)
{
    EXPECT_ERRORS(WHEN("{unit: ^my app}"), "not the name of one unit");
    EXPECT_ERRORS(WHEN("{unit: ^getty@.service}"), "not the name of one unit");
    EXPECT_ERRORS(WHEN("{unit: ^[a, b]}"), "expected one value, not a list");
    EXPECT_ERRORS(WHEN("{system: ^booting}"), "known: starting, running, degraded, stopping");
    EXPECT_ERRORS(WHEN("{link: ^abcdefghijklmnop}"), "not the name of one network interface");
    EXPECT_ERRORS(WHEN("{file: ^run/flag}"), "the whole path");
    EXPECT_ERRORS(WHEN("{property: ^a.b /c D}"), "four words");
    EXPECT_ERRORS(WHEN("{property: ^a.b c d.e F}"), "\"c\" is not a valid object path");
    EXPECT_ERRORS(WHEN("{time: ^22-7}"), "write one like 22:00-07:00");
    EXPECT_ERRORS(WHEN("{time: ^22:60-23:00}"), "not a span of time");
    EXPECT_ERRORS(WHEN("{time: ^22:00-24:01}"), "not a span of time");
    EXPECT_ERRORS(WHEN("{time: ^08:00-08:00}"), "a whole day is 00:00-24:00");
    EXPECT_ERRORS(WHEN("{time: 08:00-09:00, days: [mon, ^weekend]}"), "unknown day \"weekend\"");
}

static void a_test_that_cannot_pass_is_refused(void **state)
{
    EXPECT_ERRORS(WHEN("{unit: a, is: [active, ^faild]}"), "did you mean \"failed\"?");
    EXPECT_ERRORS(WHEN("{link: a, is-not: ^up}"), "known: missing, down, carrier, routable");
    EXPECT_ERRORS(WHEN("{file: /a, is: ^[]}"), "expected one value");
    EXPECT_ERRORS(WHEN("{link: a, ^above: 1}"), "unknown key \"above\"");
    EXPECT_ERRORS(WHEN("{file: /a, above: ^80C}"), "not a number");
    EXPECT_ERRORS(WHEN("{file: /a, above: 80, below: ^5}"),
                  "no value is both above 80 and below 5");
    EXPECT_ERRORS(WHEN("{file: /a, hysteresis: ^5}"), "needs \"above\" or \"below\"");
    EXPECT_ERRORS(WHEN("{file: /a, every: ^10ms}"), "use 50ms to");
    EXPECT_ERRORS(WHEN("{file: /a, for: ^10}"), "for: ");
    EXPECT_ERRORS(WHEN("{file: /a, changes: ^false}"), "only true is a test");
    EXPECT_ERRORS(WHEN("{file: /a, changes: ^often}"), "changes: ");
}

static void a_wildcard_in_a_path_gets_a_warning(void **state)
{
    struct board *board = load_good(WHEN("{file: /sys/class/hwmon/hwmon*/temp1_input}"));

    assert_int_equal(board->warnings.count, 1);
    assert_contains(board->warnings.lines[0], "* is no wildcard");
    board_free(board);
}

static void an_action_is_checked_like_a_scenes(void **state)
{
    EXPECT_ERRORS(DO("else: {lamp: ^text $value}"), "needs a display");
    EXPECT_ERRORS(DO("show: {lamp: ^set red --hold}"), "remove --hold");
    EXPECT_ERRORS(DO("show: {sign: ^text a --font none}"), "unknown font");
    EXPECT_ERRORS(DO("show: {lamp: ^blink --queue}"), "queue");
    EXPECT_ERRORS(DO("else: {^play: fault, ^dim: 5%}"), "\"play\" stands beside \"when\"",
                  "\"dim\" stands beside \"when\"");
    EXPECT_ERRORS(DO("play: ^falt"), "did you mean \"fault\"?");
    EXPECT_ERRORS(DO("play: fault, show: {^lamp: set red}"), "shows on \"lamp\" too");
    EXPECT_ERRORS(DO("dim: ^150%"), "dim: ");
    EXPECT_ERRORS(DO("show: {sign: ^text $valeu}"), "unknown variable $valeu");
    EXPECT_ERRORS(DO("show: {sign: ^'text ${value}'}"), "with no braces");
    EXPECT_ERRORS(DO("show: {sign: ^text $address}"), "needs a \"link\"");
    EXPECT_ERRORS(DO("show: {sign: ^text a --color $value}"), "no verb or option");
    EXPECT_ERRORS(DO("show: {sign: ^$value}"), "no verb or option");
}

static char *rules_on_units(int count, int different)
{
    char *text = xstrdup(RULES);

    for (int i = 0; i < count; i++) {
        AUTO_FREE char *before = text;
        text = xasprintf("%sr%d: {when: {unit: u%d}, dim: 5%%}\n  ", before, i, i % different);
    }
    return text;
}

static void the_limits_are_stated(void **state)
{
    AUTO_FREE char *fitting = rules_on_units(1024, 100);
    AUTO_FREE char *many_rules = rules_on_units(1025, 1), *many_units = rules_on_units(101, 101);
    AUTO_FREE char *rules_error = load_bad(many_rules), *units_error = load_bad(many_units);

    board_free(load_good(fitting));
    assert_contains(rules_error, "too many rules; the limit is 1024");
    assert_contains(units_error, "too many units and properties; the limit is 100");
    EXPECT_ERRORS(RULES "^" TEN TEN TEN TEN TEN "abcdefghi: {when: {file: /a}, dim: 5%}",
                  "at most 58 characters");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sources_are_read_with_their_defaults),
        cmocka_unit_test(a_variable_may_stand_for_any_argument),
        cmocka_unit_test(a_rule_needs_a_source_and_an_action),
        cmocka_unit_test(a_source_that_cannot_be_is_refused),
        cmocka_unit_test(a_test_that_cannot_pass_is_refused),
        cmocka_unit_test(a_wildcard_in_a_path_gets_a_warning),
        cmocka_unit_test(an_action_is_checked_like_a_scenes),
        cmocka_unit_test(the_limits_are_stated),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
