/* Words and numbers in decoded text. */
#include "core/text.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/error.h"

enum { MAX_DIGITS = 400, MAX_WORD = 64 };

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

char *quench_next_word(char **cursor)
{
    char *word = *cursor;
    while (is_blank(*word))
        word++;
    char *end = word;
    while (*end && !is_blank(*end))
        end++;
    *cursor = *end ? end + 1 : end;
    *end = '\0';
    return end > word ? word : NULL;
}

bool quench_has_word(const char *list, const char *word, size_t length)
{
    for (; *(list += strspn(list, " ")); list += strcspn(list, " "))
        if (strcspn(list, " ") == length && strncasecmp(list, word, length) == 0)
            return true;
    return false;
}

bool quench_is_among(const char *word, const char *const *list)
{
    while (*list && strcmp(*list, word) != 0)
        list++;
    return *list != NULL;
}

void quench_blank_out(char *text, const char *characters)
{
    for (char *at = text; (at = strpbrk(at, characters));)
        *at = ' ';
}

char *quench_trim(char *text)
{
    while (is_blank(*text))
        text++;
    for (size_t end = strlen(text); end > 0 && is_blank(text[end - 1]); end--)
        text[end - 1] = '\0';
    return text;
}

/* Steps over a sign, and tells whether it was a minus: "-", U+2212 or an en dash. */
static bool skip_sign(const char **text)
{
    const char *at = *text;
    if (*at == '\xE2' && (!strncmp(at, "\u2212", 3) || !strncmp(at, "\u2013", 3))) {
        *text += 3;
        return true;
    }
    *text += *at == '-' || *at == '+';
    return *at == '-';
}

static bool read_exponent(const char *text, long *exponent)
{
    if (!*text)
        return true;
    if (!strchr("eEdDqQ", *text++))
        return false;
    bool is_negative = skip_sign(&text);
    if (!is_digit(*text))
        return false;
    long size = 0;
    for (; is_digit(*text); text++)
        size = size < 100000 ? 10 * size + (*text - '0') : size;
    *exponent += is_negative ? -size : size;
    return !*text;
}

/* May give an infinity. strtod sees digits and an exponent but no point, so no locale matters. */
static bool read_decimal(const char *text, double *number)
{
    static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                  1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    char digits[MAX_DIGITS + QUENCH_NUMBER_SIZE];
    size_t count = 0;
    long exponent = 0;
    uint64_t whole = 0;
    bool is_negative = skip_sign(&text), after_point = false;
    for (; count < MAX_DIGITS && (is_digit(*text) || (*text == '.' && !after_point)); text++) {
        if (*text == '.') {
            after_point = true;
            continue;
        }
        digits[count++] = *text;
        whole = 10 * whole + (uint64_t)(*text - '0');
        exponent -= after_point;
    }
    if (count == 0 || !read_exponent(text, &exponent))
        return false;
    if (count <= 15 && exponent <= 0 && exponent >= -22) {
        *number = (double)whole / tens[-exponent]; /* both exact, so rounded correctly */
    } else {
        snprintf(digits + count, QUENCH_NUMBER_SIZE, "e%ld", exponent);
        *number = strtod(digits, NULL);
    }
    if (is_negative)
        *number = -*number;
    return true;
}

bool quench_is_number(const char *word, double *number)
{
    return read_decimal(word, number) && isfinite(*number);
}

static bool is_number_but_for_commas(const char *word)
{
    char digits[MAX_WORD] = "";
    size_t count = 0;
    for (const char *at = word; *at && count + 1 < sizeof digits; at++)
        if (*at != ',' && *at != '.')
            digits[count++] = *at;
    double number;
    return strchr(word, ',') && read_decimal(digits, &number);
}

int quench_parse_number(const char *word, double *number, struct quench_error *error)
{
    if (quench_is_number(word, number))
        return QUENCH_OK;
    if (read_decimal(word, number))
        return quench_refuse(error, "", "'%.60s' is too large a number", word);
    if (!*word)
        return quench_refuse(error, "", "a number is missing");
    if (is_number_but_for_commas(word))
        return quench_refuse(error, "",
                             "'%.60s' has a comma; write a decimal point instead of a decimal "
                             "comma, and no thousands separator",
                             word);
    const char *name = word + strspn(word, "+-.");
    if (!strncasecmp(name, "nan", 3) || !strcasecmp(name, "inf") || !strcasecmp(name, "infinity"))
        return quench_refuse(error, "", "'%.60s' is not a finite number", word);
    return quench_refuse(error, "", "'%.60s' is not a number; write one such as 12, 0.5 or 1e-3",
                         word);
}

int quench_parse_integer(const char *word, long long *integer, struct quench_error *error)
{
    double number;
    QUENCH_TRY(quench_parse_number(word, &number, error));
    if (number != floor(number))
        return quench_refuse(error, "", "'%.60s' is not a whole number", word);
    if (fabs(number) >= 0x1p53)
        return quench_refuse(error, "", "'%.60s' is too large a whole number", word);
    *integer = (long long)number;
    return QUENCH_OK;
}

const char *quench_format_number(double number, char text[QUENCH_NUMBER_SIZE])
{
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, QUENCH_NUMBER_SIZE, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    return text;
}

static int fold(char c)
{
    if (c == '_' || c == ' ')
        return '-';
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool quench_same_word(const char *a, const char *b)
{
    for (; *a && fold(*a) == fold(*b); a++)
        b++;
    return !*a && !*b;
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, replacements and swaps of neighbours, between words within MAX_WORD. */
static size_t edit_distance(const char *a, size_t rows, const char *b, size_t columns)
{
    unsigned char cost[MAX_WORD + 1][MAX_WORD + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0)
                best = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                             cost[i - 1][j - 1] + (size_t)(fold(a[i - 1]) != fold(b[j - 1])));
            if (i > 1 && j > 1 && fold(a[i - 1]) == fold(b[j - 2]) &&
                fold(a[i - 2]) == fold(b[j - 1]))
                best = least(best, cost[i - 2][j - 2] + 1U);
            cost[i][j] = (unsigned char)best;
        }
    }
    return cost[rows][columns];
}

void quench_suggest(struct quench_suggestion *suggestion, const char *candidate)
{
    const char *word = suggestion->word;
    size_t typed = strlen(word), length = strlen(candidate);
    if (typed > MAX_WORD || length > MAX_WORD)
        return;
    size_t distance = edit_distance(word, typed, candidate, length);
    size_t shorter = least(typed, length);
    bool is_part = shorter >= 3 && (strcasestr(candidate, word) || strcasestr(word, candidate));
    if (!is_part && (distance > 1 + shorter / 4 || distance >= typed + length - shorter))
        return;
    if (is_part && typed < length && strncasecmp(candidate, word, typed) == 0)
        distance = 1; /* an abbreviation */
    if (!suggestion->best || distance < suggestion->distance) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

const char *quench_nearest_word(const char *word, const char *const *candidates)
{
    struct quench_suggestion suggestion = {.word = word};
    for (; *candidates; candidates++)
        quench_suggest(&suggestion, *candidates);
    return suggestion.best;
}

void quench_append(char *text, size_t size, const char *format, ...)
{
    size_t used = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + used, size - used, format, arguments);
    va_end(arguments);
}
