#include "protocol/service-loop.h"

#include <signal.h>

#include "protocol/base.h"

int service_loop_new(sd_event **event, sd_event_signal_handler_t on_signal, void *context)
{
    static const int signals[] = {SIGTERM, SIGINT, SIGHUP};
    sigset_t mask;

    sigemptyset(&mask);
    for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
        sigaddset(&mask, signals[i]);
    sigprocmask(SIG_BLOCK, &mask, NULL);

    int r = sd_event_new(event);
    for (size_t i = 0; r >= 0 && i < ARRAY_SIZE(signals); i++)
        r = sd_event_add_signal(*event, NULL, signals[i], on_signal, context);
    return r;
}
