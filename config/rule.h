/* A checked rule of a board file: what to watch, and what to show for it. */
#pragma once

#include "protocol/names.h"

#define LIMIT_BOARD_RULES 1024
#define LIMIT_RULE_CONDITIONS 16
#define LIMIT_RULE_VALUE_BYTES 1024
/* The system bus allows a connection 128 unanswered calls and 512 matches. */
#define LIMIT_RULE_BUS_SOURCES 100

#define LOOK_INTERVAL_DEFAULT (2 * SECOND)
#define LOOK_INTERVAL_MIN (50 * MSEC)
#define MINUTES_A_DAY (24 * 60)

/* The values that sources give in words of their own. */
#define VALUE_MISSING "missing"
#define VALUE_WITHIN "within"
#define VALUE_OUTSIDE "outside"

enum source_kind {
    SOURCE_UNIT,
    SOURCE_SYSTEM,
    SOURCE_LINK,
    SOURCE_FILE,
    SOURCE_PROPERTY,
    SOURCE_TIME,
    N_SOURCE_KINDS,
};

enum { PROPERTY_SERVICE, PROPERTY_PATH, PROPERTY_INTERFACE, PROPERTY_NAME, N_PROPERTY_WORDS };

/* Local time from minute `from` of a day up to `to`, which is on the next day if it is smaller. */
struct time_span {
    unsigned from, to;
    unsigned days; /* BIT(tm_wday) for each day on which the span begins */
};

struct source_config {
    enum source_kind kind;
    char *name;      /* of the unit, link or file; a property's four words; a span as written */
    usec_t interval; /* `every`, or 0 */
    struct time_span span;
};

struct word_list {
    char **words;
    size_t count;
};

/* A source and its tests. With no test, the source must be there and not false. */
struct condition {
    struct source_config source;
    struct word_list is, is_not;
    bool numeric;        /* the value must be a number */
    double above, below; /* infinite unless stated */
    double scale, hysteresis;
    unsigned decimals;
    bool changes;
    usec_t delay; /* `for` */
};

enum action_kind { ACTION_SHOW, ACTION_PLAY, ACTION_DIM };

struct action {
    enum action_kind kind;
    bool otherwise;         /* under `else`: taken while the rule does not hold */
    char target[NAME_SIZE]; /* the output or the scene; empty for a dim */
    char *text;             /* the effect or the level, with its variables; else empty */
    uint64_t scene_hash;    /* changes when the scene is edited */
};

struct rule_config {
    char name[NAME_SIZE];
    bool has_priority;
    int32_t priority;
    struct condition *conditions;
    size_t n_conditions;
    uint64_t conditions_hash; /* changes when `when` is edited */
    struct action *actions;
    size_t n_actions;
};

/* The keys that name a source, by kind, then NULL. */
extern const char *const source_names[];
