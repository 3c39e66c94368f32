/* The rounds of three tiles on three buses. The test chooses the order in which the workers run. */
#include <stdlib.h>

#include "daemon/device/rounds.h"
#include "tests/support/test.h"

#define N_TILES 3

static usec_t now;
static struct device *tiles;
static unsigned n_commits;

static usec_t read_clock(struct clock *clock)
{
    return now;
}

static struct transfer *tile(size_t number)
{
    return &tiles[number].transfer;
}

static int make_tiles(void **state)
{
    static struct clock clock = {.now = read_clock};

    now = SECOND;
    n_commits = 0;
    tiles = xcalloc(N_TILES, sizeof(*tiles));
    for (size_t i = 0; i < N_TILES; i++) {
        tiles[i].sync_group.next = &tiles[(i + 1) % N_TILES];
        tile(i)->worker = worker_new(&clock, -1);
        tile(i)->n_together = N_TILES;
    }
    rounds_start(tiles);
    return 0;
}

static int free_tiles(void **state)
{
    for (size_t i = 0; i < N_TILES; i++) {
        rounds_leave(tile(i));
        worker_free(tile(i)->worker);
    }
    free(tiles);
    return 0;
}

static bool run_commit(struct job *job)
{
    n_commits += rounds_may_commit(CONTAINER_OF(job, struct transfer, job), now);
    return false;
}

static bool run_load(struct job *job)
{
    struct transfer *transfer = CONTAINER_OF(job, struct transfer, job);

    rounds_note_step(transfer);
    rounds_await_loads(transfer);
    job->run = run_commit;
    return false;
}

static void load(size_t number)
{
    tile(number)->job.run = run_load;
    worker_submit(tile(number)->worker, &tile(number)->job, false);
}

static unsigned commits_after(usec_t duration)
{
    now += duration;
    for (size_t i = 0; i < N_TILES; i++)
        worker_poll(tile(i)->worker);
    return n_commits;
}

static void tiles_wait_for_as_long_as_any_gets_further(void **state)
{
    load(0);
    assert_int_equal(commits_after(150 * MSEC), 0);
    load(1);
    assert_int_equal(commits_after(150 * MSEC), 0);
    load(2);
    assert_int_equal(commits_after(0), 3);
}

static void tile_that_hangs_holds_up_the_others_for_180_ms(void **state)
{
    load(0);
    load(1);
    assert_int_equal(commits_after(179 * MSEC), 0);
    assert_int_equal(commits_after(MSEC), 2);
    load(2);
    assert_int_equal(commits_after(0), 3);
}

static void tile_that_fails_holds_up_no_other(void **state)
{
    load(0);
    rounds_drop_out(tile(1));
    assert_int_equal(commits_after(0), 1);
    load(2);
    assert_int_equal(commits_after(0), 2);
}

static void recall_leaves_a_loaded_tile_to_commit_with_the_others(void **state)
{
    load(0);
    worker_recall(tile(0)->worker, &tile(0)->job, rounds_close(tile(0)));
    assert_int_equal(commits_after(MSEC), 0);
    load(1);
    load(2);
    assert_int_equal(commits_after(0), 3);
}

static const struct future_frame first = {.at = SECOND}, second = {.at = 2 * SECOND, .n_before = 2};

static void round_that_has_begun_is_sent_by_a_late_or_recalled_tile_too(void **state)
{
    assert_true(rounds_enter(tile(0), &first, true));
    assert_int_equal(rounds_close(tile(0)), first.at);
    assert_true(rounds_enter(tile(1), &first, false));
    rounds_note_sent(tile(0));
    rounds_note_sent(tile(1));
    assert_false(rounds_enter(tile(0), &second, true));
}

static void round_that_one_tile_has_skipped_is_skipped_by_all(void **state)
{
    assert_false(rounds_enter(tile(0), &first, false));
    assert_false(rounds_enter(tile(1), &first, true));
}

/* Else a shared SYNC line would be raised for one round while a tile loads for the next. */
static void round_begins_only_when_the_round_before_is_out(void **state)
{
    for (unsigned n_sent = 0; n_sent <= second.n_before; n_sent++) {
        rounds_start(tiles);
        assert_true(rounds_enter(tile(0), &first, true));
        for (size_t i = 0; i < n_sent; i++)
            rounds_note_sent(tile(i));
        assert_int_equal(rounds_enter(tile(2), &second, true), n_sent == second.n_before);
    }
}

#define TILES_TEST(name) cmocka_unit_test_setup_teardown(name, make_tiles, free_tiles)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TILES_TEST(tiles_wait_for_as_long_as_any_gets_further),
        TILES_TEST(tile_that_hangs_holds_up_the_others_for_180_ms),
        TILES_TEST(tile_that_fails_holds_up_no_other),
        TILES_TEST(recall_leaves_a_loaded_tile_to_commit_with_the_others),
        TILES_TEST(round_that_has_begun_is_sent_by_a_late_or_recalled_tile_too),
        TILES_TEST(round_that_one_tile_has_skipped_is_skipped_by_all),
        TILES_TEST(round_begins_only_when_the_round_before_is_out),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
