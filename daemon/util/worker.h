/* A thread that runs jobs one at a time, so that what blocks stalls nothing else. */
#pragma once

#include <stdatomic.h>

#include "backends/clock.h"

struct job {
    /* Runs on the worker. Returns true to wake the event loop even if the job is not awaited. */
    bool (*run)(struct job *job);
    /*
     * run() may set this to be run again at that moment. Until then the job is not done. The runs
     * for one moment take place in the order in which they were asked for.
     */
    usec_t again_at;
    /*
     * With `again_at`, run() may set this to have the next run continue this one: it keeps `began`
     * and `longest_step`, is never cancelled, and worker_resume() brings it forward.
     */
    bool pauses;
    usec_t began, ended; /* of the latest run */
    usec_t longest_step; /* of that run; see worker_begin_step() */

    /* The worker's. */
    usec_t recalled_after;
    struct job *next;
    atomic_uint flags;
};

/* A step of a job that takes this long means that its bus hangs. */
#define JOB_STALL_TIME (180 * MSEC)

struct worker;

/*
 * The worker adds to the eventfd `wake_fd` to wake the event loop. With `wake_fd` -1 there is no
 * thread, and each job runs as it is submitted.
 */
struct worker *worker_new(struct clock *clock, int wake_fd);
/* Waits for the jobs that are queued, but not for those that wait to run again. */
void worker_free(struct worker *worker);
/* With `wake`, the job is awaited: the event loop is woken when the job is done. */
void worker_submit(struct worker *worker, struct job *job, bool wake);
/* Cancels the job's runs after `moment`. A job that was waiting for such a run is done at once. */
void worker_recall(struct worker *worker, struct job *job, usec_t moment);
/* From any thread: ends the job's pause, even if the run that asks for the pause is not over. */
void worker_resume(struct worker *worker, struct job *job);
/* For a worker with no thread: runs what is due again. */
void worker_poll(struct worker *worker);
/* When worker_poll() is next needed, or NEVER. */
usec_t worker_next_poll(const struct worker *worker);
/* How many jobs wait for their first run. */
unsigned worker_backlog(const struct worker *worker);
/*
 * For the job that runs: its next step begins, and may rightly take `allowance`. A step's time is
 * counted from so late that it reaches JOB_STALL_TIME no sooner than that. A job begins as one
 * step.
 */
void worker_begin_step(struct worker *worker, struct job *job, usec_t allowance);
/* From when the present step is counted, or NEVER if no job runs. */
usec_t worker_busy_since(const struct worker *worker);

bool job_done(const struct job *job);
/* Makes a submitted job awaited. Returns false if the job is already done. */
bool job_await(struct job *job);
