#include "daemon/offload/rules.h"

#include <math.h>
#include <stdlib.h>

#include "backends/driver.h"
#include "daemon/render/levels.h"

/* How far a chip may get ahead of its reckoned place: an oscillator's 10% of a page, rounded up. */
#define PAUSE_MARGIN_STEPS 4

/* An engine saves nothing on less than a page. */
static bool is_worth_starting(const struct scroll *scroll, int64_t position)
{
    return scroll_next_pause(scroll, position) - position >= scroll->room + PAUSE_MARGIN_STEPS;
}

int64_t offload_first_cycle(const struct candidate *candidate, int64_t cycle)
{
    const struct scroll *scroll = candidate_scroll(candidate);

    return !scroll || is_worth_starting(scroll, cycle) ? cycle
                                                       : scroll_next_pause(scroll, cycle) + 1;
}

static const char *why_not_pause(const struct candidate *candidate, const struct driver *driver)
{
    const struct scroll *scroll = candidate_scroll(candidate);

    if (!scroll || !scroll->pause)
        return NULL;
    if (!driver->locate)
        return "the chip cannot stop a scroll on the column of its pause";
    if (!is_worth_starting(scroll, scroll_pause_position(scroll) + 1))
        return "its pauses are too close together for an engine";
    return NULL;
}

int offload_check_policy(struct attempt *attempt, const char *veto)
{
    const struct chip_config *config = attempt->config;
    const struct candidate *candidate = &attempt->candidate;
    const struct layer *layer = candidate->share->layer;
    const char *reason = veto;

    if (layer->exact)
        reason = "the request is exact";
    else if (!driver_of(config)->offer)
        reason = "the chip has no engine";
    else if (config->common[KEY_OFFLOAD].part[0] == OFFLOAD_NEVER)
        reason = "the chip has offload: never";
    else if (output_spans_chips(layer->output->config) ||
             (candidate->picture && candidate->picture->spans_chips))
        reason = "it spans several chips, which could drift apart";
    else if (layer_shows_stream(layer))
        reason = "its picture is a stream";
    else if (!share_has_light(attempt->composition, candidate->share, attempt->now))
        reason = "it is dark";
    else if (!reason)
        reason = why_not_pause(candidate, driver_of(config));
    if (reason)
        return error_set(&attempt->why_not, EOPNOTSUPP, "%s", reason);
    return motion_describe(candidate, attempt->composition, config, attempt->now, &attempt->motion,
                           attempt->leds, &attempt->why_not);
}

/* To three digits or the millisecond, which is all that a person needs. */
static const char *rough_time(usec_t time, char text[QUANTITY_TEXT_SIZE])
{
    usec_t unit = time < 100 * MSEC ? MSEC / 10 : MSEC;

    return quantity_format((time + unit / 2) / unit * unit, UNIT_TIME, text);
}

static int check_time(struct attempt *attempt, const char *what, usec_t wanted, usec_t offered)
{
    char texts[2][QUANTITY_TEXT_SIZE];

    if ((double)llabs(offered - wanted) <= TIME_TOLERANCE * (double)wanted)
        return 0;
    return error_set(&attempt->why_not, ERANGE, "%s %s: the nearest is %s", what,
                     rough_time(wanted, texts[0]), rough_time(offered, texts[1]));
}

int offload_check_offer(struct attempt *attempt)
{
    const struct motion *motion = &attempt->motion;
    const struct offer *offer = &attempt->offer;
    const char *period = motion->kind == MOTION_SCROLL ? "step"
                         : motion_is_fade(motion)      ? "duration"
                                                       : "period";

    if (check_time(attempt, period, motion->period, offer->period) < 0)
        return -ERANGE;
    if (motion->kind == MOTION_PULSE &&
        (check_time(attempt, "fade-in", motion->rise, offer->rise) < 0 ||
         check_time(attempt, "fade-out", motion->fall, offer->fall) < 0))
        return -ERANGE;
    if (offer->time_error > TIME_TOLERANCE + 1e-9)
        return error_set(&attempt->why_not, ERANGE, "a lit or dark time would be %.0f%% off",
                         ceil(offer->time_error * 100));
    if (offer->assumed && attempt->config->common[KEY_OFFLOAD].part[0] != OFFLOAD_ALL)
        return error_set(&attempt->why_not, EPERM,
                         "the engine rests on an assumption; offload: all allows it");
    if (attempt->candidate.picture &&
        !(offer->follows_levels && attempt->composition->master_follows) &&
        layer_curve_moves(attempt->candidate.share->layer, attempt->now))
        return error_set(&attempt->why_not, EOPNOTSUPP, "its level changes while it moves");
    return 0;
}

usec_t offload_last_stretch(const struct attempt *attempt, double rate)
{
    const struct effect_clock *clock = attempt->candidate.clock;
    const struct scroll *scroll = candidate_scroll(&attempt->candidate);

    if (scroll) {
        int64_t pause = scroll_next_pause(scroll, attempt->motion.position);
        return pause == INT64_MAX ? NEVER : scroll_step_time(scroll, pause - PAUSE_MARGIN_STEPS);
    }
    if (clock->deadline == NEVER || (attempt->motion.once && attempt->offer.stops_itself))
        return NEVER;

    double on_chip = (double)(clock->total - attempt->start_time) / rate;
    double drift = fabs(on_chip - (double)(clock->deadline - attempt->offer.start));
    return clock->total - (usec_t)MAX(attempt->candidate.cycle / 2, 4 * drift);
}

bool offload_can_begin(const struct attempt *attempt, bool dark_so_far)
{
    const struct offer *offer = &attempt->offer;
    bool at_once = offer->start <= attempt->now + START_SLACK;
    usec_t shift = llabs(offer->start - attempt->motion.start);

    if (at_once && attempt->motion.start == attempt->now)
        return true;
    /* A delay that was asked for has the usual tolerance. Otherwise a short wait is unseen. */
    double allowed = (attempt->candidate.delay ? TIME_TOLERANCE : 0.25) * attempt->candidate.cycle;
    return dark_so_far && (at_once || offer->waits_dark) && (double)shift <= allowed;
}
