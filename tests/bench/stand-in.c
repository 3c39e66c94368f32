/*
 * Preloaded, this stands in for i2c-dev and spidev. /dev/NAME becomes the file $STAND_IN/NAME, and
 * each transfer call becomes one real system call, which appends its bytes to that file.
 *   STAND_IN_I2C_HZ     an I2C transfer takes as long as it would at this clock
 *   STAND_IN_SPI_WAITS  an SPI transfer takes as long as it would at the clock that it asks for
 *   STAND_IN_MARK       each record notes how much the program has logged so far
 */
#undef _FILE_OFFSET_BITS /* both open() and open64() are defined here */
#undef _TIME_BITS
#undef _FORTIFY_SOURCE
#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#define FDS_MAX 1024
#define CALL_BYTES 16384
#define RECORD_BYTES 8192 /* of a longer SPI transfer, only the start is kept */
#define NSEC INT64_C(1000000000)

/* One I2C message or SPI transfer; the bytes written follow it. nodes.py reads these. */
struct record {
    int64_t ns; /* when the call began */
    uint32_t mark;
    uint16_t n_write;
    uint8_t address;
    uint8_t first; /* of its call */
};

struct call {
    struct record next;
    size_t size;
    uint8_t bytes[CALL_BYTES];
};

static _Atomic bool is_node[FDS_MAX];
static const char *folder;
static int64_t i2c_hz;
static bool spi_waits, marking;
/* Only the STLED524 is read on SPI: its control registers, with a version and a boost that is up.
 */
static uint8_t control[256] = {[0x42] = 0x80, [0xff] = 0x01};

__attribute__((constructor)) static void read_settings(void)
{
    const char *hz = getenv("STAND_IN_I2C_HZ");

    folder = getenv("STAND_IN");
    i2c_hz = hz ? strtol(hz, NULL, 10) : 0;
    spi_waits = getenv("STAND_IN_SPI_WAITS");
    marking = getenv("STAND_IN_MARK");
}

static int64_t now_ns(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * NSEC + now.tv_nsec;
}

static bool serves(int fd)
{
    return fd >= 0 && fd < FDS_MAX && is_node[fd];
}

static void call_begin(struct call *call)
{
    call->size = 0;
    call->next = (struct record){.ns = now_ns(), .first = 1};
    if (marking)
        call->next.mark = lseek(STDERR_FILENO, 0, SEEK_CUR);
}

static void call_add(struct call *call, unsigned address, const void *bytes, size_t count)
{
    if (call->size + sizeof(call->next) + count > sizeof(call->bytes))
        abort();
    call->next.address = address;
    call->next.n_write = count;
    memcpy(call->bytes + call->size, &call->next, sizeof(call->next));
    memcpy(call->bytes + call->size + sizeof(call->next), bytes, count);
    call->size += sizeof(call->next) + count;
    call->next.first = 0;
}

static int call_end(const struct call *call, int fd, int result)
{
    return syscall(SYS_write, fd, call->bytes, call->size) < 0 ? -1 : result;
}

static int i2c_transfer(int fd, const struct i2c_rdwr_ioctl_data *request)
{
    struct call call;
    int64_t bits = 1; /* the stop */

    call_begin(&call);
    for (const struct i2c_msg *m = request->msgs; m < request->msgs + request->nmsgs; m++) {
        if (m->flags & I2C_M_RD)
            memset(m->buf, 0, m->len);
        call_add(&call, m->addr, m->buf, m->flags & I2C_M_RD ? 0 : m->len);
        bits += 1 + 9 * (1 + m->len);
    }
    int result = call_end(&call, fd, (int)request->nmsgs);
    /* It spins, because a sleep would add the machine's wake-up time to the bus's. */
    while (i2c_hz && now_ns() < call.next.ns + bits * NSEC / i2c_hz)
        continue;
    return result;
}

static uint8_t *buffer_at(uint64_t address)
{
    return (uint8_t *)(uintptr_t)address; // NOLINT(performance-no-int-to-ptr): spidev's interface
}

static int spi_message(int fd, const struct spi_ioc_transfer *transfers, size_t count)
{
    struct call call;
    uint8_t reg = 0;
    int total = 0;

    call_begin(&call);
    for (const struct spi_ioc_transfer *t = transfers; t < transfers + count; t++) {
        const uint8_t *out = buffer_at(t->tx_buf);
        uint8_t *in = buffer_at(t->rx_buf);

        for (size_t i = 0; in && i < t->len; i++)
            in[i] = control[reg++];
        if (out && t->len >= 2)
            reg = out[1];
        for (size_t i = 2; out && i < t->len && out[0] == 0x00; i++)
            control[reg++] = out[i];
        if (out)
            call_add(&call, 0, out, t->len < RECORD_BYTES ? t->len : RECORD_BYTES);
        total += (int)t->len;
    }
    int result = call_end(&call, fd, total);
    if (spi_waits) {
        int64_t end = call.next.ns + 8 * NSEC * total / transfers->speed_hz;
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &(struct timespec){end / NSEC, end % NSEC},
                        NULL);
    }
    return result;
}

int ioctl(int fd, unsigned long request, ...)
{
    va_list arguments;

    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);

    if (!serves(fd))
        return syscall(SYS_ioctl, fd, request, argument);
    if (request == I2C_RDWR)
        return i2c_transfer(fd, argument);
    if (_IOC_TYPE(request) == SPI_IOC_MAGIC && _IOC_NR(request) == 0)
        return spi_message(fd, argument, _IOC_SIZE(request) / sizeof(struct spi_ioc_transfer));
    if (request == I2C_FUNCS)
        *(unsigned long *)argument = I2C_FUNC_I2C;
    else if (_IOC_DIR(request) == _IOC_READ)
        memset(argument, 0, _IOC_SIZE(request));
    return 0;
}

ssize_t write(int fd, const void *buf, size_t n)
{
    struct call call;

    if (!serves(fd))
        return syscall(SYS_write, fd, buf, n);
    call_begin(&call);
    call_add(&call, 0, buf, n);
    return call_end(&call, fd, (int)n);
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

int open(const char *file, int oflag, ...)
{
    char path[PATH_MAX];
    va_list arguments;

    va_start(arguments, oflag);
    bool creates = (oflag & O_CREAT) || (oflag & O_TMPFILE) == O_TMPFILE;
    mode_t mode = creates ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);

    if (!folder || !(starts_with(file, "/dev/i2c-") || starts_with(file, "/dev/spidev")))
        return openat64(AT_FDCWD, file, oflag, mode);
    snprintf(path, sizeof(path), "%s%s", folder, strrchr(file, '/'));
    int fd = openat64(AT_FDCWD, path, oflag | O_CREAT | O_APPEND, 0600);
    if (fd >= FDS_MAX)
        abort();
    if (fd >= 0)
        is_node[fd] = true;
    return fd;
}

int open64(const char *file, int oflag, ...) __attribute__((alias("open")));

/* OLA looks for its nodes by listing /dev. */
DIR *opendir(const char *name)
{
    const char *path = folder && strcmp(name, "/dev") == 0 ? folder : name;
    int fd = openat64(AT_FDCWD, path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    return fd < 0 ? NULL : fdopendir(fd);
}

int close(int fd)
{
    if (serves(fd))
        is_node[fd] = false;
    return syscall(SYS_close, fd);
}
