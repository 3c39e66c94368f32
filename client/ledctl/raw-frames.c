#include "client/ledctl/raw-frames.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "client/lib/client.h"

/* Of an input that never pauses, a frame is shown this often. */
#define READ_TIME_MAX (10 * MSEC)

void raw_frames_init(struct raw_frames *frames, int fd, size_t size, double period)
{
    *frames = (struct raw_frames){.fd = fd,
                                  .size = size,
                                  .period = period,
                                  .latest = xcalloc(size, 1),
                                  .next = xcalloc(size, 1)};
}

void raw_frames_clear(struct raw_frames *frames)
{
    free(frames->latest);
    free(frames->next);
}

bool raw_frames_ready(const struct raw_frames *frames)
{
    return poll(&(struct pollfd){frames->fd, POLLIN}, 1, 0) > 0;
}

static void complete_frame(struct raw_frames *frames)
{
    uint8_t *whole = frames->next;

    frames->next = frames->latest;
    frames->latest = whole;
    frames->filled = 0;
    frames->count++;
    frames->due += frames->period;
}

int raw_frames_read(struct raw_frames *frames)
{
    uint64_t before = frames->count;
    usec_t now = client_now(), until = now + READ_TIME_MAX;

    for (; !frames->ended && now < until && (double)now >= frames->due && raw_frames_ready(frames);
         now = client_now()) {
        ssize_t count =
            read(frames->fd, frames->next + frames->filled, frames->size - frames->filled);

        if (count < 0 && errno != EAGAIN && errno != EINTR)
            return -errno;
        frames->ended = count == 0;
        frames->filled += MAX(count, 0);
        if (frames->filled == frames->size)
            complete_frame(frames);
    }
    return frames->count > before;
}
