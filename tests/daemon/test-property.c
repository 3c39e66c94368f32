/* After any sequence of requests the models show what the manual says, and no rule is broken. */
#include <stdio.h>

#include "tests/daemon/random-requests.h"
#include "tests/daemon/wanted-light.h"

#define N_REQUESTS 150
/* An engine's edges may be 10% off, and the longest lit or dark time here is 800 ms. */
#define ENGINE_SLACK (80 * MSEC)

static void look(struct pair pair, usec_t slack, const char *context)
{
    assert_light_is_wanted(pair.rig, slack, context);
    assert_light_is_right(pair, slack, context);
    assert_finishes_are_right(pair, slack, context);
}

/* Requests come at the same moments whatever the chips have had to wait for. */
static void play(struct rig *rig, unsigned seed, bool engines)
{
    usec_t slack = engines ? ENGINE_SLACK : SOFTWARE_SLACK;
    struct dice dice = {seed}, dim_dice = {~seed};
    usec_t moment = rig_now(rig) + SECOND;
    struct pair pair = pair_start(rig, &random_board, engines);
    char context[64];

    for (unsigned i = 0; i < N_REQUESTS; i++) {
        snprintf(context, sizeof(context), "seed %u, request %u", seed, i);
        rig_run(rig, moment - rig_now(rig));
        random_dim(pair, &dim_dice, 0);
        random_request(pair, &dice);
        look(pair, slack, context);
        for (unsigned looks = 1 + roll(&dice, 4); looks > 0; looks--) {
            moment += (30 + roll(&dice, 600)) * MSEC;
            rig_run(rig, moment - rig_now(rig));
            look(pair, slack, context);
        }
    }
    random_settle(pair);
    look(pair, 0, context);
    reference_free(pair.reference);
}

static void check_adapter(const char *i2c_keys, bool smbus)
{
    for (unsigned seed = first_seed(); seed <= last_seed(); seed++) {
        struct rig *rig = random_rig(seed % 2 ? ", offload: never" : ", offload: all", i2c_keys);

        for (size_t chip = 0; smbus && chip < N_RANDOM_CHIPS; chip++)
            rig_inject(rig, random_chips[chip], "smbus", 1);
        play(rig, seed, seed % 2 == 0);
        rig_free(rig);
    }
}

static void light_is_right_with_burst_1(void **state)
{
    check_adapter(", burst: 1", false);
}

static void light_is_right_on_an_smbus_adapter(void **state)
{
    check_adapter("", true);
}

static void every_offload_policy_gives_the_wanted_light_and_the_same_end(void **state)
{
    static const char *const policies[] = {", offload: never", ", offload: auto", ", offload: all"};
    double ends[N_RANDOM_CHIPS][128];

    for (unsigned seed = first_seed(); seed <= last_seed(); seed++) {
        for (size_t policy = 0; policy < ARRAY_SIZE(policies); policy++) {
            struct rig *rig = random_rig(policies[policy], "");

            play(rig, seed, policy > 0);
            for (size_t chip = 0; chip < N_RANDOM_CHIPS; chip++) {
                const char *name = random_chips[chip];
                size_t size = rig_led_count(rig, name) * sizeof(double);
                if (policy == 0)
                    memcpy(ends[chip], rig_light(rig, name), size);
                else if (memcmp(ends[chip], rig_light(rig, name), size) != 0)
                    fail_msg("seed %u%s: %s ends otherwise than in software", seed,
                             policies[policy], name);
            }
            rig_free(rig);
        }
    }
    print_share_of_ranges();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(light_is_right_with_burst_1),
        cmocka_unit_test(light_is_right_on_an_smbus_adapter),
        cmocka_unit_test(every_offload_policy_gives_the_wanted_light_and_the_same_end),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
