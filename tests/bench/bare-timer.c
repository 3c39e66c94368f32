/*
 * The least that any program does for a frame: an sd-event timer, and one write.
 *   bare-timer NODE PERIOD_US BYTES [handover]    with "handover", a second thread makes the write
 */
#include <err.h>
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdbool.h>
#include <stdlib.h>
#include <systemd/sd-event.h>
#include <unistd.h>

static int node;
static uint64_t period_us;
static char *frame;
static size_t frame_bytes;
static bool handover;
static sem_t due;

static void write_frame(void)
{
    if (write(node, frame, frame_bytes) < 0)
        err(EXIT_FAILURE, "cannot write a frame");
}

static void *work(void *unused)
{
    for (;;)
        if (sem_wait(&due) == 0)
            write_frame();
    return NULL;
}

static int on_timer(sd_event_source *source, uint64_t moment, void *unused)
{
    uint64_t now = moment;

    if (handover)
        sem_post(&due);
    else
        write_frame();
    sd_event_now(sd_event_source_get_event(source), CLOCK_MONOTONIC, &now);
    return sd_event_source_set_time(source, (now / period_us + 1) * period_us);
}

int main(int argc, char **argv)
{
    sd_event_source *timer;
    sd_event *event;
    pthread_t worker;

    if (argc < 4)
        errx(EXIT_FAILURE, "usage: bare-timer NODE PERIOD_US BYTES [handover]");
    period_us = strtoul(argv[2], NULL, 10);
    frame_bytes = strtoul(argv[3], NULL, 10);
    frame = calloc(frame_bytes, 1);
    if (!period_us || !frame)
        errx(EXIT_FAILURE, "cannot write %s bytes every %s us", argv[3], argv[2]);
    node = open(argv[1], O_RDWR);
    if (node < 0)
        err(EXIT_FAILURE, "cannot open %s", argv[1]);
    handover = argc > 4;
    if (handover && (sem_init(&due, 0, 0) < 0 || pthread_create(&worker, NULL, work, NULL)))
        errx(EXIT_FAILURE, "cannot start a thread");
    if (sd_event_new(&event) < 0 ||
        sd_event_add_time(event, &timer, CLOCK_MONOTONIC, 0, 1, on_timer, NULL) < 0 ||
        sd_event_source_set_enabled(timer, SD_EVENT_ON) < 0)
        errx(EXIT_FAILURE, "cannot make a timer");
    return sd_event_loop(event) < 0;
}
