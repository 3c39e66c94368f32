/* Connects to the bus, and waits for messages, signals and input. */
#include "client/lib/client.h"

#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/signalfd.h>
#include <time.h>
#include <unistd.h>

int client_bus_failed(struct client *client, int result)
{
    if (client->host)
        return error_set(&client->error, ECONNRESET,
                         "cannot reach the system bus of %s (%s); check that ssh gets there, and "
                         "that it has systemd-stdio-bridge",
                         client->host, strerror(-result));
    if (client->user)
        return error_set(&client->error, ECONNRESET,
                         "cannot reach the session bus (%s); check DBUS_SESSION_BUS_ADDRESS, or "
                         "leave out --user",
                         strerror(-result));
    return error_set(&client->error, ECONNRESET,
                     "cannot reach the system bus (%s); start D-Bus, or add --user for a ledd on "
                     "the session bus",
                     strerror(-result));
}

int client_connect(struct client *client)
{
    if (client->bus)
        return 0;

    int result = client->host   ? sd_bus_open_system_remote(&client->bus, client->host)
                 : client->user ? sd_bus_open_user(&client->bus)
                                : sd_bus_open_system(&client->bus);
    return result < 0 ? client_bus_failed(client, result) : 0;
}

void client_close(struct client *client)
{
    client->bus = sd_bus_close_unref(client->bus);
    if (client->signal_fd >= 0)
        close(client->signal_fd);
    client->signal_fd = -1;
}

/*
 * An ignored SIGHUP, as under nohup, stays ignored. SIGINT is caught even in a script's background
 * job, where the shell ignores it, so that Ctrl-C leaves no held request behind.
 */
int client_catch_signals(struct client *client, const int *numbers, size_t count)
{
    sigset_t set;

    sigemptyset(&set);
    for (size_t i = 0; i < count; i++) {
        struct sigaction action;
        if (numbers[i] != SIGHUP || sigaction(SIGHUP, NULL, &action) < 0 ||
            action.sa_handler != SIG_IGN)
            sigaddset(&set, numbers[i]);
    }

    int fd = signalfd(client->signal_fd, &set, SFD_CLOEXEC | SFD_NONBLOCK);
    if (fd < 0)
        return error_set(&client->error, errno, "cannot watch for signals: %s", strerror(errno));
    client->signal_fd = fd;
    sigprocmask(SIG_BLOCK, &set, NULL);
    return 0;
}

static int on_owner_changed(sd_bus_message *message, void *data, sd_bus_error *unused)
{
    struct client *client = data;
    const char *name, *old_owner, *new_owner;

    if (sd_bus_message_read(message, "sss", &name, &old_owner, &new_owner) <= 0)
        return 0;
    /* With no old owner, the daemon is starting, perhaps for our call. */
    if (*old_owner)
        client->daemon_gone = true;
    client->daemon_away = !*new_owner;
    return 0;
}

int client_listen(struct client *client, const char *member, sd_bus_message_handler_t handler,
                  void *data)
{
    int result = client_connect(client);
    if (result < 0)
        return result;

    /* The bus takes messages in order, so the matches stand before any later call arrives. */
    result = sd_bus_add_match_async(client->bus, NULL, DAEMON_OWNER_MATCH, on_owner_changed, NULL,
                                    client);
    if (result >= 0 && handler)
        result = sd_bus_match_signal_async(client->bus, NULL, LEDD_BUS_NAME, NULL, NULL, member,
                                           handler, NULL, data);
    return result < 0 ? client_bus_failed(client, result) : 0;
}

usec_t client_now(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * SECOND + now.tv_nsec / 1000;
}

static void read_signal(struct client *client)
{
    struct signalfd_siginfo info;

    if (read(client->signal_fd, &info, sizeof(info)) != sizeof(info))
        return;

    int number = (int)info.ssi_signo;
    if (number == SIGINT || number == SIGTERM || number == SIGHUP || number == SIGQUIT)
        client->stop_signal = number;
    else
        client->other_signal = number;
}

static int poll_timeout_ms(sd_bus *bus, usec_t deadline)
{
    uint64_t bus_deadline;

    if (sd_bus_get_timeout(bus, &bus_deadline) > 0 && bus_deadline < (uint64_t)deadline)
        deadline = (usec_t)bus_deadline;
    if (deadline == NEVER)
        return -1;

    usec_t left = deadline - client_now();
    return (int)CLAMP((left + MSEC - 1) / MSEC, 0, INT32_MAX);
}

int client_wait(struct client *client, int input, usec_t deadline)
{
    int result = sd_bus_process(client->bus, NULL);
    if (client->daemon_gone)
        return error_set(&client->error, ECONNRESET, "ledd has stopped; see why %s",
                         client->user ? "in the output of \"ledd --user\""
                                      : "with: journalctl -u ledd");
    if (result != 0)
        return result < 0 ? client_bus_failed(client, result) : 0;

    struct pollfd fds[] = {
        {sd_bus_get_fd(client->bus), (short)sd_bus_get_events(client->bus)},
        {client->signal_fd, POLLIN},
        {input, POLLIN},
    };
    if (fds[0].fd < 0)
        return client_bus_failed(client, fds[0].fd);
    if (poll(fds, ARRAY_SIZE(fds), poll_timeout_ms(client->bus, deadline)) < 0 && errno != EINTR)
        return client_bus_failed(client, -errno);
    if (fds[1].revents)
        read_signal(client);
    return fds[2].revents != 0;
}

bool client_lost_daemon(struct client *client, int result)
{
    /* The bus may fail a call to a daemon that has left before it announces the leaving. */
    bool unanswered = result == -ETIMEDOUT || result == -ECONNREFUSED;
    usec_t deadline = client_now() + SECOND;

    while (unanswered && client_now() < deadline && client_wait(client, -1, deadline) >= 0)
        continue;
    return client->daemon_gone;
}
