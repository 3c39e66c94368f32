/* The options of a request: one table for D-Bus, ledctl and the board file. */
#pragma once

#include "protocol/color.h"
#include "protocol/names.h"

enum direction { DIRECTION_LEFT, DIRECTION_RIGHT, DIRECTION_UP, DIRECTION_DOWN };
enum align { ALIGN_LEFT, ALIGN_CENTER, ALIGN_RIGHT };

static inline bool direction_is_vertical(enum direction direction)
{
    return direction == DIRECTION_UP || direction == DIRECTION_DOWN;
}

enum option_id {
    OPTION_LAYER,
    OPTION_PRIORITY,
    OPTION_TIMEOUT,
    OPTION_COUNT,
    OPTION_HOLD,
    OPTION_EXACT,
    OPTION_LEVEL,
    OPTION_SPEED,
    OPTION_DIRECTION,
    OPTION_FONT,
    OPTION_ALIGN,
    OPTION_PHASE,
    OPTION_CONTINUE,
    OPTION_QUEUE,
    OPTION_SYNC,
    OPTION_GAP,
    OPTION_PAUSE,
    OPTION_BLINK_COLON,
    OPTION_CHANNELS,
    N_OPTIONS,
};

struct options {
    unsigned given;        /* BIT(option) for each that was stated */
    char layer[NAME_SIZE]; /* printable; empty when not named */
    int32_t priority;
    uint32_t timeout_ms; /* 0: none */
    uint32_t count;      /* 0: for ever */
    bool hold;
    bool exact;
    uint8_t level;
    struct color tint; /* the colour that `level` was given as */
    double speed;      /* dots a second, 0.01 to 1000 */
    enum direction direction;
    char font[NAME_SIZE];
    enum align align;
    double phase;   /* the part of a cycle by which it starts late, from 0 to below 1 */
    bool continues; /* counts only if given: unset, the same endless effect continues */
    bool queue;
    bool sync;
    uint32_t gap; /* counts only if given: unset, a scroll leaves before it enters again */
    uint32_t pause_ms;
    bool blink_colon;
    uint32_t channels; /* of a picture: 1 or 3. See effect_channels(). */
};

#define OPTIONS_DEFAULT \
    ((struct options){.level = 255, .tint = COLOR_WHITE, .speed = 10, .channels = 1})

/* What an option means something to. */
enum {
    SUITS_STEADY = BIT(0), /* set, fade */
    SUITS_CYCLE = BIT(1),  /* blink, breathe, pattern */
    SUITS_TEXT = BIT(2),   /* text, scroll */
    SUITS_DRAW = BIT(3),
    SUITS_SCENE = BIT(4), /* a scene as a whole */
    SUITS_BAR = BIT(5),
    SUITS_WAVE = BIT(6), /* chase, rainbow */
    SUITS_CLOCK = BIT(7),
    SUITS_DIM = BIT(8),
    SUITS_STREAM = BIT(9),
    SUITS_REPEATING = SUITS_CYCLE | SUITS_TEXT | SUITS_DRAW | SUITS_WAVE | SUITS_SCENE,
    SUITS_EFFECTS =
        SUITS_STEADY | SUITS_CYCLE | SUITS_TEXT | SUITS_DRAW | SUITS_BAR | SUITS_WAVE | SUITS_CLOCK,
    SUITS_SHOWN = SUITS_EFFECTS | SUITS_SCENE,
    SUITS_ALL = SUITS_SHOWN | SUITS_DIM | SUITS_STREAM,
};

/* A row is all that the grammar, D-Bus, and ledctl's help and completion know of an option. */
struct option_info {
    const char *name; /* on D-Bus */
    const char *flag; /* in the grammar, without the dashes; NULL if only D-Bus has the option */
    char type;        /* its D-Bus type: s, i, u, b or d */
    bool has_unit;    /* its value may end in a unit; with the type u, it is a duration */
    uint16_t offset;  /* of its field in struct options, whose C type follows from `type` */
    unsigned suits;
    const char *placeholder;                   /* for its value in the help; NULL for the type b */
    const char *help;                          /* up to 54 characters */
    const char *const *choices;                /* if its field is an enum: the names, then NULL */
    const char *other_flag;                    /* a second name in the grammar, or NULL */
    const char *opposite_flag, *opposite_help; /* for the type b: a flag that states false */
};

extern const struct option_info option_table[N_OPTIONS];
/* By enum, then NULL. */
extern const char *const direction_names[];
extern const char *const align_names[];

/* The option of this D-Bus name, or -EINVAL. */
int option_find(const char *name, struct error *error);
/* The option that a word such as --for or --for=2s states, or -1. */
int option_of_word(const char *word);
/* Whether that word is the option's opposite flag. */
bool option_is_opposite(enum option_id option, const char *word);
/* The options that suit any of `suits`, as BIT(option). */
unsigned options_suiting(unsigned suits);
/* Each checks the value and names the option in its error. The text is the grammar's form. */
int options_set_text(struct options *options, enum option_id option, const char *text,
                     struct error *error);
/* For the types i, u, b and d. */
int options_set_number(struct options *options, enum option_id option, double number,
                       struct error *error);
/* The value as D-Bus carries it: for the type s, which may use `buffer`, and for the others. */
const char *options_get_text(const struct options *options, enum option_id option,
                             char buffer[NAME_SIZE]);
double options_get_number(const struct options *options, enum option_id option);
/* Checks what no single option shows: a queued request must have an end. */
int options_check(const struct options *options, struct error *error);
/* Refuses a given option that suits none of `suits`. `what` is such as "a dim". */
int options_check_suit(const struct options *options, unsigned suits, const char *what,
                       struct error *error);
/* "centre" is taken as well. */
int align_parse(const char *text, enum align *align, struct error *error);
