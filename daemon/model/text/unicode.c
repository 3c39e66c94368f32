#include "daemon/model/text/unicode.h"

#include <utf8proc.h>

#include "protocol/error.h"

/* Sorting accents takes quadratic time, and no letter has more code points than this. */
#define CLUSTER_MAX 6
/* ASCII is handled without utf8proc, which keeps its tables out of memory on most boards. */
#define ASCII_END 0x80
#define CODE_REPLACEMENT 0xfffd
#define CODE_NON_JOINER 0x200c
#define CODE_JOINER 0x200d
#define CODE_LINE_SEPARATOR 0x2028
#define CODE_PARAGRAPH_SEPARATOR 0x2029
/* The two combining marks that voice a kana, and the distance to the signs that stand beside it. */
#define CODE_VOICED_MARK 0x3099
#define CODE_SEMI_VOICED_MARK 0x309a
#define VOICING_MARK_TO_SIGN 2

struct substitute {
    const char *any_of, *with;
};

/* Substitutes that apply in every font. */
static const struct substitute plain_forms[] = {
    {"‘’‚‛′ʼ´", "'"},
    {"“”„‟″", "\""},
    {"\u2010\u2011\u2012\u2013\u2014\u2015\u2212", "-"},
    {"…", "..."},
};

/* Substitutes for characters that a font lacks, and that Unicode does not decompose. */
static const struct substitute simple_forms[] = {
    {"ß", "ss"},     {"ẞ", "SS"},  {"æ", "ae"},  {"Æ", "AE"}, {"œ", "oe"}, {"Œ", "OE"},
    {"ø", "o"},      {"Ø", "O"},   {"ł", "l"},   {"Ł", "L"},  {"đð", "d"}, {"ĐÐ", "D"},
    {"þ", "th"},     {"Þ", "Th"},  {"ħ", "h"},   {"Ħ", "H"},  {"ŧ", "t"},  {"Ŧ", "T"},
    {"ŋ", "n"},      {"Ŋ", "N"},   {"ı", "i"},   {"ȷ", "j"},  {"ĸ", "k"},  {"ə", "e"},
    {"Ə", "E"},      {"ƒ", "f"},   {"ʻʼ", "'"},  {"‹", "<"},  {"›", ">"},  {"⁄∕", "/"},
    {"©", "(c)"},    {"®", "(R)"}, {"≤", "<="},  {"≥", ">="}, {"≠", "!="}, {"≈", "~"},
    {"⇐⬅⟵", "←"},    {"⇑⬆", "↑"},  {"⇒➡⟶", "→"}, {"⇓⬇", "↓"}, {"❤", "♥"},  {"∙⋅", "·"},
    {"\u03bc", "µ"}, /* the Greek letter as the micro sign */
};

static void append(struct spelling *spelling, int32_t code)
{
    if (spelling->length < SPELLING_MAX)
        spelling->codes[spelling->length++] = code;
}

/* Takes one code point off the text, which must not be at its end. */
static int32_t take_code(const char **text)
{
    uint32_t code;
    size_t length = utf8_decode(*text, &code);

    *text += length ? length : 1;
    return length ? (int32_t)code : CODE_REPLACEMENT;
}

static bool append_substitute(struct spelling *spelling, int32_t code,
                              const struct substitute *table, size_t count)
{
    for (size_t i = 0; i < count && code >= ASCII_END; i++)
        for (const char *from = table[i].any_of; *from;) {
            if (take_code(&from) != code)
                continue;
            for (const char *with = table[i].with; *with;)
                append(spelling, take_code(&with));
            return true;
        }
    return false;
}

static bool is_letter(int32_t code)
{
    utf8proc_category_t category = utf8proc_category(code);
    return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO;
}

static bool is_accent(int32_t code)
{
    utf8proc_category_t category = utf8proc_category(code);
    return category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_ME;
}

static bool is_voicing_mark(int32_t code)
{
    return code == CODE_VOICED_MARK || code == CODE_SEMI_VOICED_MARK;
}

static bool is_invisible(int32_t code)
{
    const utf8proc_property_t *property = utf8proc_get_property(code);

    if (code == '\t' || code == '\n')
        return false;
    return property->category == UTF8PROC_CATEGORY_CC ||
           property->category == UTF8PROC_CATEGORY_CF || property->ignorable;
}

static enum character_kind kind_of(int32_t code)
{
    if (code == '\n' || code == CODE_LINE_SEPARATOR || code == CODE_PARAGRAPH_SEPARATOR)
        return CHARACTER_NEWLINE;
    if (code != '\t' && utf8proc_category(code) != UTF8PROC_CATEGORY_ZS)
        return is_accent(code) ? CHARACTER_INVISIBLE : CHARACTER_VISIBLE;
    if (utf8proc_get_property(code)->decomp_type == UTF8PROC_DECOMP_TYPE_NOBREAK)
        return CHARACTER_NO_BREAK_SPACE;
    return CHARACTER_SPACE;
}

bool code_is_digit(int32_t code)
{
    if (code < ASCII_END)
        return code >= '0' && code <= '9';
    return utf8proc_category(code) == UTF8PROC_CATEGORY_ND;
}

bool code_is_fraction(int32_t code)
{
    return code >= ASCII_END &&
           utf8proc_get_property(code)->decomp_type == UTF8PROC_DECOMP_TYPE_FRACTION;
}

bool code_is_right_to_left(int32_t code)
{
    if (code < ASCII_END)
        return false;

    int class = utf8proc_get_property(code)->bidi_class;

    return class == UTF8PROC_BIDI_CLASS_R || class == UTF8PROC_BIDI_CLASS_AL ||
           class == UTF8PROC_BIDI_CLASS_RLE || class == UTF8PROC_BIDI_CLASS_RLO ||
           class == UTF8PROC_BIDI_CLASS_RLI;
}

/* Whether a later part of a cluster needs a glyph beside the first. Emoji modifiers do not. */
static bool takes_room(int32_t code)
{
    return is_letter(code) || utf8proc_category(code) == UTF8PROC_CATEGORY_MC ||
           utf8proc_get_property(code)->boundclass == UTF8PROC_BOUNDCLASS_REGIONAL_INDICATOR;
}

/* Gives the cluster's first few visible code points, and notes the invisible ones that matter. */
static const char *read_cluster(const char *text, struct spelling *cluster,
                                struct character *character)
{
    int32_t state = 0, code = take_code(&text);

    for (;;) {
        if (code == CODE_NON_JOINER || code == CODE_JOINER)
            character->joiner = code;
        else if (utf8proc_category(code) == UTF8PROC_CATEGORY_CF)
            character->code = code;
        else if (cluster->length < CLUSTER_MAX && !is_invisible(code))
            append(cluster, code);
        if (!*text)
            return text;

        const char *after = text;
        int32_t next = take_code(&after);
        if (utf8proc_grapheme_break_stateful(code, next, &state))
            return text;
        code = next;
        text = after;
    }
}

/* The NFC of at most CLUSTER_MAX code points. */
static struct spelling compose(const struct spelling *cluster)
{
    const utf8proc_option_t options = UTF8PROC_STABLE | UTF8PROC_COMPOSE;
    uint8_t bytes[4 * CLUSTER_MAX];
    int32_t codes[4 * CLUSTER_MAX];
    utf8proc_ssize_t n_bytes = 0;
    struct spelling composed = {0};

    for (size_t i = 0; i < cluster->length; i++)
        n_bytes += utf8proc_encode_char(cluster->codes[i], bytes + n_bytes);
    utf8proc_ssize_t count = utf8proc_decompose(bytes, n_bytes, codes, ARRAY_SIZE(codes), options);
    if (count > 0 && (size_t)count <= ARRAY_SIZE(codes))
        count = utf8proc_normalize_utf32(codes, count, options);
    if (count < 1 || (size_t)count > ARRAY_SIZE(codes))
        return (struct spelling){1, {CODE_REPLACEMENT}};
    for (utf8proc_ssize_t i = 0; i < count; i++)
        append(&composed, codes[i]);
    return composed;
}

static void sort_parts(struct character *character, const struct spelling *composed)
{
    size_t n_tail = 0, n_marks = 0;

    character->code = composed->codes[0];
    for (size_t i = 1; i < composed->length; i++) {
        int32_t code = composed->codes[i];

        /* A font's voicing mark rarely fits on a kana, and without it the word is another. */
        if (is_voicing_mark(code))
            code += VOICING_MARK_TO_SIGN;
        if ((takes_room(code) || code != composed->codes[i]) && n_tail < TAIL_MAX)
            character->tail[n_tail++] = code;
        else if (utf8proc_category(code) == UTF8PROC_CATEGORY_MN && n_marks < MARKS_MAX)
            character->marks[n_marks++] = code;
    }
}

const char *character_read(const char *text, struct character *character)
{
    struct spelling cluster = {0};

    if (text[0] >= ' ' && text[0] <= '~' && (uint8_t)text[1] < ASCII_END) {
        *character =
            (struct character){text[0] == ' ' ? CHARACTER_SPACE : CHARACTER_VISIBLE, text[0]};
        return text + 1;
    }
    *character = (struct character){CHARACTER_INVISIBLE, CODE_ZERO_WIDTH_SPACE};
    text = read_cluster(text, &cluster, character);
    if (cluster.length == 0)
        return text;

    character->kind = kind_of(cluster.codes[0]);
    if (character->kind == CHARACTER_VISIBLE) {
        struct spelling composed = compose(&cluster);
        sort_parts(character, &composed);
    } else if (character->kind != CHARACTER_INVISIBLE) {
        character->code = character->kind == CHARACTER_NO_BREAK_SPACE ? cluster.codes[0] : ' ';
    }
    return text;
}

struct spelling character_spell(const struct character *character)
{
    struct spelling plain = {0};
    int32_t code = character->kind == CHARACTER_VISIBLE ? character->code : ' ';

    if (!append_substitute(&plain, code, plain_forms, ARRAY_SIZE(plain_forms)))
        append(&plain, code);
    for (size_t i = 0; i < TAIL_MAX && character->tail[i]; i++)
        append(&plain, character->tail[i]);
    return plain;
}

/* Appends the code's simpler spelling. Returns false if leaving its accent out would mislead. */
static bool append_simplified(struct spelling *simple, int32_t code)
{
    int32_t parts[SPELLING_MAX];
    int unused = 0;

    if (append_substitute(simple, code, simple_forms, ARRAY_SIZE(simple_forms)))
        return true;
    /* Without a space, 1½ would read 11/2. */
    if (code_is_fraction(code))
        append(simple, ' ');

    utf8proc_ssize_t count = utf8proc_decompose_char(code, parts, SPELLING_MAX,
                                                     UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT, &unused);
    for (utf8proc_ssize_t i = 0; i < MIN(count, SPELLING_MAX); i++) {
        if (is_voicing_mark(parts[i]))
            append(simple, parts[i] + VOICING_MARK_TO_SIGN);
        else if (is_accent(parts[i]) && !is_letter(code))
            return false; /* on a symbol, the accent is often a negating stroke */
        else if (!is_accent(parts[i]) &&
                 !append_substitute(simple, parts[i], simple_forms, ARRAY_SIZE(simple_forms)))
            append(simple, parts[i]);
    }
    return true;
}

struct spelling character_simplify(const struct character *character)
{
    struct spelling plain = character_spell(character), simple = {0};

    for (size_t i = 0; i < plain.length; i++)
        if (!append_simplified(&simple, plain.codes[i]))
            return (struct spelling){0};

    /* Half-width ｶﾞ is two glyphs, but full-width ガ is one. */
    if (plain.length == 2 && simple.length == 2 &&
        is_voicing_mark(simple.codes[1] - VOICING_MARK_TO_SIGN)) {
        struct spelling voiced = {2, {simple.codes[0], simple.codes[1] - VOICING_MARK_TO_SIGN}};
        voiced = compose(&voiced);
        if (voiced.length == 1)
            return voiced;
    }
    return simple;
}
