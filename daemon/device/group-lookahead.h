/* Decides how far the chips of a sync group look ahead. They do so together, moment by moment. */
#pragma once

#include "daemon/device/private.h"

/* Makes the frames that follow the group's batches, if nothing can come between them. */
void group_lookahead_make_frames(struct device *leader, usec_t now);
/* Recalls the group's frames if something has happened that they do not know of. */
void group_lookahead_recall_outdated(struct device *leader, usec_t now);
