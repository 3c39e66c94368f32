/* The source `link`: a network interface's state and address. Netlink says when to look. */
#include <arpa/inet.h>
#include <ifaddrs.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <string.h>
#include <unistd.h>

#include "client/rules/sources/looker.h"
#include "client/rules/sources/types.h"

#define IPV4_LINK_LOCAL 0xa9fe /* 169.254.0.0/16 */

struct link {
    struct watcher watcher;
    struct looker looker;
    sd_event_source *changes; /* NULL if netlink is closed to us */
};

struct findings {
    int error;
    bool exists, carrier;
    char ipv4[INET_ADDRSTRLEN], ipv6[INET6_ADDRSTRLEN]; /* the first routable one of each */
};

static void note_address(struct findings *findings, const void *address)
{
    const struct sockaddr_in *ipv4 = address;
    const struct sockaddr_in6 *ipv6 = address;

    if (ipv4->sin_family == AF_INET && !*findings->ipv4 &&
        ntohl(ipv4->sin_addr.s_addr) >> 16 != IPV4_LINK_LOCAL &&
        ntohl(ipv4->sin_addr.s_addr) >> 24 != IN_LOOPBACKNET)
        inet_ntop(AF_INET, &ipv4->sin_addr, findings->ipv4, sizeof(findings->ipv4));
    if (ipv4->sin_family == AF_INET6 && !*findings->ipv6 &&
        !IN6_IS_ADDR_LINKLOCAL(&ipv6->sin6_addr) && !IN6_IS_ADDR_LOOPBACK(&ipv6->sin6_addr))
        inet_ntop(AF_INET6, &ipv6->sin6_addr, findings->ipv6, sizeof(findings->ipv6));
}

static void look(const char *name, void *context)
{
    struct findings *findings = context;
    struct ifaddrs *all;

    if (getifaddrs(&all) < 0) {
        findings->error = errno;
        return;
    }
    for (const struct ifaddrs *entry = all; entry; entry = entry->ifa_next) {
        /* An address with a label is listed as eth0:LABEL. */
        if (strcspn(entry->ifa_name, ":") != strlen(name) ||
            strncmp(entry->ifa_name, name, strlen(name)) != 0)
            continue;
        findings->exists = true;
        findings->carrier = entry->ifa_flags & IFF_RUNNING;
        if (findings->carrier && entry->ifa_addr)
            note_address(findings, entry->ifa_addr);
    }
    freeifaddrs(all);
}

static void found(struct watcher *watcher, const void *context)
{
    struct link *link = CONTAINER_OF(watcher, struct link, watcher);
    const struct findings *findings = context;
    const char *address = *findings->ipv4 ? findings->ipv4 : findings->ipv6;
    const char *state = !findings->exists    ? VALUE_MISSING
                        : !findings->carrier ? "down"
                        : *address           ? "routable"
                                             : "carrier";

    if (findings->error)
        watcher_report_problem(watcher, "cannot list the network interfaces: %s",
                               strerror(findings->error));
    else
        watcher_report(watcher, (struct reading){state, address});
    if (findings->error || !link->changes)
        looker_ask(&link->looker, LOOK_INTERVAL_DEFAULT);
}

/* The messages are not read, so it does not matter if the kernel has had to drop some. */
static int on_change(sd_event_source *source, int fd, uint32_t events, void *context)
{
    struct link *link = context;

    recv(fd, NULL, 0, MSG_TRUNC);
    looker_ask(&link->looker, 0);
    return 0;
}

static void start(struct watcher *watcher, const struct surroundings *surroundings)
{
    static const struct look_type type = {sizeof(struct findings), look, found};
    const struct sockaddr_nl groups = {AF_NETLINK, .nl_groups = RTMGRP_LINK | RTMGRP_IPV4_IFADDR |
                                                                RTMGRP_IPV6_IFADDR};
    struct link *link = CONTAINER_OF(watcher, struct link, watcher);
    int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, NETLINK_ROUTE);

    if (fd >= 0 && bind(fd, (const struct sockaddr *)&groups, sizeof(groups)) == 0 &&
        sd_event_add_io(surroundings->event, &link->changes, fd, EPOLLIN, on_change, link) >= 0)
        sd_event_source_set_io_fd_own(link->changes, true);
    else if (fd >= 0)
        close(fd);
    looker_start(&link->looker, &type, watcher, surroundings->event);
}

static void stop(struct watcher *watcher)
{
    struct link *link = CONTAINER_OF(watcher, struct link, watcher);

    sd_event_source_disable_unref(link->changes);
    looker_stop(&link->looker);
}

const struct watcher_type link_watcher = {sizeof(struct link), start, stop};
