/* The LV5230LG's two pages, and the palette of seven duties that they share. */
#include "backends/chips/lv5230lg/picture.h"

#include <limits.h>
#include <string.h>

#define NIBBLE_ENTRY 0x07
#define NIBBLE_FLASHES BIT(3)
#define PALETTE_LAST (REG_PALETTE + PALETTE_ENTRIES - 1)

static unsigned n_dots(const struct lv5230lg *lv)
{
    return lv->width * lv->height;
}

static unsigned page_size(const struct lv5230lg *lv)
{
    return lv->height * ROW_BYTES;
}

static unsigned page_start(const struct lv5230lg *lv, unsigned page)
{
    return REG_FRAMES + page * page_size(lv);
}

static const uint8_t *page_bytes(const struct lv5230lg *lv, unsigned page)
{
    return lv->regs.wanted + page_start(lv, page);
}

static unsigned nibble_at(const struct lv5230lg *lv, unsigned page, unsigned dot)
{
    unsigned offset = lv->dot_offsets[dot];

    return page_bytes(lv, page)[offset / 2] >> (offset % 2 ? 0 : 4) & 0x0f;
}

static uint8_t color_of(uint8_t code)
{
    return code & ~CODE_FLASHES;
}

static unsigned flash_bit(uint8_t code)
{
    return code & CODE_FLASHES ? NIBBLE_FLASHES : 0;
}

/* Inversion is taken to swap entries n and 7 - n, which inverts the light only on an even ramp. */
static uint8_t ramp_duty(unsigned entry)
{
    return entry ? (entry * DUTY_STEPS + PALETTE_ENTRIES / 2) / PALETTE_ENTRIES - 1 : 0;
}

static bool is_inverted(const struct lv5230lg *lv, unsigned dot)
{
    return lv->inverted_rows & BIT(dot / lv->width) && lv->inverted_columns & BIT(dot % lv->width);
}

void lv5230lg_dots_to_picture(const struct lv5230lg *lv, const uint16_t *dots,
                              struct picture *picture)
{
    *picture = (struct picture){0};
    for (unsigned dot = 0; dot < n_dots(lv); dot++)
        if (lv->inverting)
            picture->codes[dot] = ramp_duty(level_scale(dots[dot], PALETTE_ENTRIES)) |
                                  (is_inverted(lv, dot) ? CODE_FLASHES : 0);
        else if (dots[dot]) /* code n is (n + 1) / 64, but 0 is dark */
            picture->codes[dot] = MAX(level_scale(dots[dot], DUTY_STEPS), 2) - 1;
}

uint64_t lv5230lg_duties(const struct picture *picture)
{
    uint64_t duties = 0;

    for (unsigned dot = 0; dot < DOTS_MAX; dot++)
        duties |= UINT64_C(1) << (picture->codes[dot] & CODE_DUTY);
    return duties & ~UINT64_C(1);
}

/* The duties in use, rising, with running totals over their dots. */
struct histogram {
    unsigned n;
    uint8_t duties[DUTY_STEPS];
    unsigned count[DUTY_STEPS + 1], sum[DUTY_STEPS + 1], squares[DUTY_STEPS + 1];
};

static unsigned mean_duty(const struct histogram *histogram, unsigned first, unsigned end)
{
    unsigned count = MAX(histogram->count[end] - histogram->count[first], 1);

    return (histogram->sum[end] - histogram->sum[first] + count / 2) / count;
}

static unsigned merge_error(const struct histogram *histogram, unsigned first, unsigned end)
{
    unsigned mean = mean_duty(histogram, first, end);

    return histogram->squares[end] - histogram->squares[first] +
           mean * mean * (histogram->count[end] - histogram->count[first]) -
           2 * mean * (histogram->sum[end] - histogram->sum[first]);
}

/* The best cut of a sorted list into `room` parts, by dynamic programming. */
static void merge_duties(const struct histogram *histogram, unsigned room,
                         uint8_t merged[DUTY_STEPS])
{
    unsigned error[PALETTE_ENTRIES][DUTY_STEPS + 1] = {{0}};
    uint8_t cut[PALETTE_ENTRIES][DUTY_STEPS + 1] = {{0}};

    for (unsigned end = 1; end <= histogram->n; end++)
        error[0][end] = merge_error(histogram, 0, end);
    for (unsigned part = 1; part < room; part++)
        for (unsigned end = part + 1; end <= histogram->n; end++) {
            error[part][end] = UINT_MAX;
            for (unsigned first = part; first < end; first++) {
                unsigned total = error[part - 1][first] + merge_error(histogram, first, end);

                if (total < error[part][end]) {
                    error[part][end] = total;
                    cut[part][end] = first;
                }
            }
        }
    for (unsigned part = room, end = histogram->n; part-- > 0; end = cut[part][end])
        for (unsigned i = cut[part][end]; i < end; i++)
            merged[histogram->duties[i]] = mean_duty(histogram, cut[part][end], end);
}

void lv5230lg_fit_palette(const struct lv5230lg *lv, struct picture *picture)
{
    unsigned counts[DUTY_STEPS] = {0}, room = PALETTE_ENTRIES;
    uint8_t merged[DUTY_STEPS] = {0};
    struct histogram histogram = {0};

    for (unsigned dot = 0; dot < n_dots(lv); dot++)
        if (picture->codes[dot] & CODE_FADES)
            room = PALETTE_ENTRIES - 1;
        else
            counts[picture->codes[dot] & CODE_DUTY]++;
    for (unsigned duty = 1; duty < DUTY_STEPS; duty++) {
        if (!counts[duty])
            continue;
        histogram.duties[histogram.n] = duty;
        histogram.count[histogram.n + 1] = histogram.count[histogram.n] + counts[duty];
        histogram.sum[histogram.n + 1] = histogram.sum[histogram.n] + counts[duty] * duty;
        histogram.squares[histogram.n + 1] =
            histogram.squares[histogram.n] + counts[duty] * duty * duty;
        histogram.n++;
    }
    if (histogram.n <= room)
        return;
    merge_duties(&histogram, room, merged);
    for (uint8_t *code = picture->codes; code < picture->codes + n_dots(lv); code++)
        if (!(*code & CODE_FADES))
            *code = (*code & ~CODE_DUTY) | merged[*code & CODE_DUTY];
}

bool lv5230lg_page_holds(const struct lv5230lg *lv, unsigned page, const struct picture *picture)
{
    for (unsigned dot = 0; dot < n_dots(lv); dot++) {
        unsigned nibble = nibble_at(lv, page, dot);
        uint8_t code = picture->codes[dot];

        if (lv->palette[nibble & NIBBLE_ENTRY] != color_of(code) ||
            (nibble & NIBBLE_FLASHES) != flash_bit(code))
            return false;
    }
    return true;
}

static unsigned entries_used(const struct lv5230lg *lv, unsigned page)
{
    unsigned used = 0;

    for (unsigned dot = 0; dot < n_dots(lv); dot++)
        used |= BIT(nibble_at(lv, page, dot) & NIBBLE_ENTRY);
    return used;
}

/* The first of `entries` with this colour, or 0. */
static unsigned find_entry(const uint8_t *palette, unsigned entries, uint8_t color)
{
    for (unsigned entry = 1; entry <= PALETTE_ENTRIES; entry++)
        if (entries & BIT(entry) && palette[entry] == color)
            return entry;
    return 0;
}

/*
 * Gives each colour the palette entry that holds it already, or else an entry that is out of sight.
 * The entry that the hidden page has at the same dot is preferred, as that dot needs no write.
 */
static void assign_entries(const struct lv5230lg *lv, const struct picture *picture, unsigned shown,
                           uint8_t *palette, uint8_t entry_of[CODE_FLASHES])
{
    unsigned vacant = BIT(1 + PALETTE_ENTRIES) - 2;

    for (unsigned dot = 0; dot < n_dots(lv); dot++) {
        uint8_t color = color_of(picture->codes[dot]);

        if (!color || entry_of[color])
            continue;
        entry_of[color] = find_entry(palette, shown, color);
        if (!entry_of[color])
            entry_of[color] = find_entry(palette, vacant, color);
        vacant &= ~BIT(entry_of[color]);
    }
    for (unsigned dot = 0; dot < n_dots(lv); dot++) {
        uint8_t color = color_of(picture->codes[dot]);

        if (!color || entry_of[color])
            continue;
        unsigned choice = vacant & ~shown ? vacant & ~shown : vacant;
        unsigned hint = nibble_at(lv, !lv5230lg_shown_page(lv), dot) & NIBBLE_ENTRY;
        unsigned entry = choice & BIT(hint) ? hint : (unsigned)__builtin_ctz(choice);

        entry_of[color] = entry;
        palette[entry] = color;
        vacant &= ~BIT(entry);
    }
}

static void encode(const struct lv5230lg *lv, const struct picture *picture,
                   struct placement *placement)
{
    unsigned shown = entries_used(lv, lv5230lg_shown_page(lv));
    uint8_t entry_of[CODE_FLASHES] = {0};

    *placement = (struct placement){.page = !lv5230lg_shown_page(lv)};
    memcpy(placement->palette, lv->palette, sizeof(lv->palette));
    if (lv->inverting)
        for (unsigned entry = 1; entry <= PALETTE_ENTRIES; entry++)
            entry_of[placement->palette[entry] = ramp_duty(entry)] = entry;
    else
        assign_entries(lv, picture, shown, placement->palette, entry_of);

    for (unsigned dot = 0; dot < n_dots(lv); dot++) {
        uint8_t code = picture->codes[dot];
        unsigned offset = lv->dot_offsets[dot];

        placement->bytes[offset / 2] |= (entry_of[color_of(code)] | flash_bit(code))
                                        << (offset % 2 ? 0 : 4);
    }
    for (unsigned entry = 1; entry <= PALETTE_ENTRIES; entry++)
        if (shown & BIT(entry) && (placement->palette[entry] ^ lv->palette[entry]))
            placement->recolors = true;
}

/* The entries from the first to the last that differ; none if `*first` is the larger. */
static void changed_entries(const struct lv5230lg *lv, const uint8_t *palette, unsigned *first,
                            unsigned *last)
{
    *first = PALETTE_ENTRIES;
    *last = 0;
    for (unsigned entry = 1; entry <= PALETTE_ENTRIES; entry++)
        if ((palette[entry] ^ lv->palette[entry]) & CODE_DUTY) {
            *first = MIN(*first, entry);
            *last = entry;
        }
}

/*
 * Whether a single write to the palette turns the page in sight into the picture. Dark or duplicate
 * entries are allowed only while the page uses few entries, because the next picture needs free
 * entries to appear without a dark moment. A palette fade acts on one entry, so a fading colour is
 * never duplicated.
 */
static bool try_recolor(const struct lv5230lg *lv, const struct picture *picture,
                        struct placement *placement)
{
    unsigned page = lv5230lg_shown_page(lv), decided = BIT(0), first, last;
    bool has_spare_entries =
        __builtin_popcount(entries_used(lv, page) & ~BIT(0)) <= PALETTE_ENTRIES / 2;

    *placement = (struct placement){.page = page, .in_place = true, .recolors = true};
    memcpy(placement->palette, lv->palette, sizeof(lv->palette));
    memcpy(placement->bytes, page_bytes(lv, page), page_size(lv));
    for (unsigned dot = 0; dot < n_dots(lv); dot++) {
        unsigned nibble = nibble_at(lv, page, dot), entry = nibble & NIBBLE_ENTRY;
        uint8_t code = picture->codes[dot], color = color_of(code);

        if (!(decided & BIT(entry))) {
            if ((!has_spare_entries || color & CODE_FADES) &&
                (!color || find_entry(placement->palette, decided, color)))
                return false;
            placement->palette[entry] = color;
            decided |= BIT(entry);
        }
        if (placement->palette[entry] != color || (nibble & NIBBLE_FLASHES) != flash_bit(code))
            return false;
    }
    changed_entries(lv, placement->palette, &first, &last);
    return first >= last || last - first < *lv->regs.burst;
}

static unsigned differing_bytes(const struct lv5230lg *lv, unsigned page, const uint8_t *bytes)
{
    unsigned count = 0;

    for (unsigned i = 0; i < page_size(lv); i++)
        count += page_bytes(lv, page)[i] != bytes[i];
    return count;
}

static bool is_dark(const struct lv5230lg *lv)
{
    return lv->regs.wanted[REG_CTRL2] & CTRL2_BLANK || !lv->regs.wanted[REG_MASTER];
}

/* An entry that no dot uses may still carry the flag of an earlier fade. */
unsigned lv5230lg_fading_entry(const struct placement *placement)
{
    for (unsigned i = 0; i < 2 * sizeof(placement->bytes); i++) {
        unsigned entry = placement->bytes[i / 2] >> (i % 2 ? 0 : 4) & NIBBLE_ENTRY;

        if (placement->palette[entry] & CODE_FADES)
            return entry;
    }
    return PALETTE_ENTRIES;
}

void lv5230lg_plan_placement(const struct lv5230lg *lv, const struct picture *picture,
                             struct placement *placement)
{
    unsigned page = lv5230lg_shown_page(lv);

    if (!lv->inverting && try_recolor(lv, picture, placement))
        return;
    encode(lv, picture, placement);

    unsigned here = differing_bytes(lv, page, placement->bytes);
    unsigned there = differing_bytes(lv, !page, placement->bytes);
    if (is_dark(lv) ? here <= there : here <= MIN(there, 1) && !placement->recolors) {
        placement->page = page;
        placement->in_place = true;
    }
}

static void set_shadow(struct lv5230lg *lv, const struct placement *placement)
{
    memcpy(lv->palette, placement->palette, sizeof(lv->palette));
    for (unsigned entry = 1; entry <= PALETTE_ENTRIES; entry++)
        shadow_set(&lv->regs, REG_PALETTE + entry - 1, lv->palette[entry] & CODE_DUTY);
    for (unsigned i = 0; i < page_size(lv); i++)
        shadow_set(&lv->regs, page_start(lv, placement->page) + i, placement->bytes[i]);
}

void lv5230lg_blank(struct lv5230lg *lv, struct batch *batch)
{
    shadow_update(&lv->regs, REG_CTRL2, CTRL2_BLANK, CTRL2_BLANK);
    shadow_flush_range(&lv->regs, REG_CTRL1, REG_CTRL2, batch);
}

void lv5230lg_show(struct lv5230lg *lv, const struct placement *placement, unsigned master,
                   struct batch *batch)
{
    struct shadow *regs = &lv->regs;
    bool dark = is_dark(lv);
    unsigned first, last;

    /* Entries in sight must change together: use one write, even where two would be shorter. */
    changed_entries(lv, placement->palette, &first, &last);
    if (!dark && placement->in_place && placement->recolors && first < last)
        shadow_forget(regs, REG_PALETTE + first - 1, REG_PALETTE + last - 1);

    set_shadow(lv, placement);
    if (dark || !placement->recolors)
        shadow_flush_range(regs, REG_PALETTE, PALETTE_LAST, batch);
    if (dark || !placement->in_place)
        shadow_flush_range(regs, REG_FRAMES, REG_LAST, batch);
    batch_commit_point(batch);

    /* The palette and the page cannot change in one write, so the matrix is dark between them. */
    if (!dark && placement->recolors && !placement->in_place)
        lv5230lg_blank(lv, batch);
    /* Lower MAXDUTY before the page changes and raise it after: no picture shows too bright. */
    if (master < regs->wanted[REG_MASTER] || regs->wanted[REG_CTRL2] & CTRL2_BLANK)
        shadow_set(regs, REG_MASTER, master);
    shadow_flush_range(regs, REG_MASTER, REG_LAST, batch);
    shadow_update(regs, REG_CTRL2, CTRL2_BLANK | CTRL2_PAGE, placement->page);
    shadow_set(regs, REG_MASTER, master);
    shadow_flush(regs, batch);
}

bool lv5230lg_preload(struct lv5230lg *lv, const struct picture *picture, struct batch *batch)
{
    struct placement placement;

    encode(lv, picture, &placement);
    if (placement.recolors)
        return false;
    set_shadow(lv, &placement);
    shadow_flush_range(&lv->regs, REG_PALETTE, REG_LAST, batch);
    return true;
}

/*
 * The old palette is unknown. Setting every entry to the picture's mean duty first keeps the lit
 * dots lit while the page is rewritten.
 */
void lv5230lg_show_warm(struct lv5230lg *lv, const struct picture *picture, unsigned master,
                        struct batch *batch)
{
    struct shadow *regs = &lv->regs;
    struct placement placement;
    unsigned sum = 0, lit = 0;

    for (unsigned dot = 0; dot < n_dots(lv); dot++) {
        sum += picture->codes[dot] & CODE_DUTY;
        lit += (picture->codes[dot] & CODE_DUTY) != 0;
    }
    for (unsigned reg = REG_PALETTE; reg <= PALETTE_LAST; reg++)
        shadow_set(regs, reg, sum / MAX(lit, 1));
    shadow_flush_range(regs, REG_PALETTE, PALETTE_LAST, batch);

    encode(lv, picture, &placement);
    set_shadow(lv, &placement);
    shadow_flush_range(regs, page_start(lv, placement.page), page_start(lv, placement.page + 1) - 1,
                       batch);
    shadow_update(regs, REG_CTRL2, CTRL2_BLANK | CTRL2_PAGE, placement.page);
    shadow_set(regs, REG_MASTER, master);
    shadow_flush(regs, batch);
}
