/* Bytes to lines of UTF-8. Words and numbers are in text_words.c. */
#include "core/text.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/input.h"
#include "core/memory.h"

enum { END = -1, REPLACEMENT = 0xFFFD };

struct bytes {
    char *data;
    size_t size, capacity;
};

struct quench_lines {
    struct quench_input *input; /* NULL when reading from memory */
    const unsigned char *block;
    size_t at, filled;
    struct quench_error failure; /* of the input */
    size_t unit;                 /* bytes a code unit: 1, 2 or 4 */
    bool is_big_endian, after_return;
    size_t number;
    struct bytes raw, clean;
    char path[];
};

static bool put(struct bytes *bytes, const void *data, size_t size)
{
    if (!quench_reserve(&bytes->data, &bytes->capacity, bytes->size + size + 1, 1))
        return false;
    memcpy(bytes->data + bytes->size, data, size);
    bytes->size += size;
    bytes->data[bytes->size] = '\0';
    return true;
}

static bool put_character(struct bytes *bytes, uint32_t code)
{
    static const unsigned char lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t size = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    unsigned char utf8[4];
    for (size_t k = size - 1; k > 0; k--, code >>= 6)
        utf8[k] = (unsigned char)(0x80 | (code & 0x3F));
    utf8[0] = (unsigned char)(lead[size] | code);
    return put(bytes, utf8, size);
}

static bool refill(struct quench_lines *lines)
{
    if (lines->at < lines->filled)
        return true;
    if (!lines->input || lines->failure.status != QUENCH_OK)
        return false;
    lines->at = 0;
    if (quench_input_next(lines->input, &lines->block, &lines->filled, &lines->failure))
        lines->filled = 0;
    return lines->filled > 0;
}

/* Our formats start with ASCII, so without a mark the zero bytes give wide text away. */
static void detect_encoding(struct quench_lines *lines)
{
    unsigned char b[4] = {1, 1, 1, 1};
    memcpy(b, lines->block, lines->filled < 4 ? lines->filled : 4);
    bool little = (b[0] == 0xFF && b[1] == 0xFE) || (b[0] && !b[1]);
    bool big = (b[0] == 0xFE && b[1] == 0xFF) || (!b[0] && b[1]);
    bool big_32 = !b[0] && !b[1] && b[3];
    lines->is_big_endian = big || big_32;
    lines->unit = big_32 || (little && !b[2] && !b[3]) ? 4 : little || big ? 2 : 1;
}

static struct quench_lines *new_lines(const char *path)
{
    size_t length = strlen(path) + 1;
    struct quench_lines *lines = calloc(1, sizeof *lines + length);
    if (lines) {
        lines->block = (const unsigned char *)"";
        memcpy(lines->path, path, length);
    }
    return lines;
}

int quench_lines_open(const char *path, struct quench_lines **lines, struct quench_error *error)
{
    *lines = NULL;
    struct quench_lines *made = new_lines(path);
    if (!made)
        return quench_out_of_memory(error);
    int status = quench_input_open(path, &made->input, error);
    if (status != QUENCH_OK) {
        quench_lines_close(made);
        return status;
    }
    refill(made);
    detect_encoding(made);
    *lines = made;
    return QUENCH_OK;
}

const unsigned char *quench_lines_head(const struct quench_lines *lines, size_t *size)
{
    *size = lines->filled;
    return lines->block;
}

static int64_t next_unit(struct quench_lines *lines)
{
    int64_t unit = 0;
    for (size_t k = 0; k < lines->unit; k++) {
        if (!refill(lines))
            return k == 0 ? END : REPLACEMENT;
        size_t place = lines->is_big_endian ? lines->unit - 1 - k : k;
        unit |= (int64_t)lines->block[lines->at++] << (8 * place);
    }
    return unit;
}

static bool is_surrogate(int64_t code)
{
    return code >= 0xD800 && code < 0xE000;
}

/* Both readers fill `raw` up to a line end or the size limit, and give what ended the line. */
static bool read_wide(struct quench_lines *lines, int *end)
{
    int64_t high = 0;
    while (lines->raw.size <= QUENCH_MAX_LINE) {
        int64_t code = next_unit(lines);
        if (code == END || code == '\n' || code == '\r' || code == 0) {
            *end = (int)code;
            break;
        }
        if (high && code >= 0xDC00 && code < 0xE000)
            code = 0x10000 + ((high - 0xD800) << 10) + (code - 0xDC00);
        high = code >= 0xD800 && code < 0xDC00 ? code : 0;
        if (is_surrogate(code) || code > 0x10FFFF)
            code = REPLACEMENT;
        if (!high && !put_character(&lines->raw, (uint32_t)code))
            return false;
    }
    return true;
}

static bool read_narrow(struct quench_lines *lines, int *end)
{
    while (lines->raw.size <= QUENCH_MAX_LINE && refill(lines)) {
        const unsigned char *from = lines->block + lines->at;
        const unsigned char *limit = lines->block + lines->filled, *to = from;
        while (to < limit && (*to > '\r' || (*to != '\n' && *to != '\r' && *to != 0)))
            to++;
        if (!put(&lines->raw, from, (size_t)(to - from)))
            return false;
        lines->at = (size_t)(to - lines->block);
        if (to < limit) {
            *end = *to;
            lines->at++;
            break;
        }
    }
    return true;
}

/* The length of the UTF-8 character at `text`, or 0 if there is none. */
static size_t utf8_at(const unsigned char *text, uint32_t *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    *code = text[0];
    if (text[0] < 0x80)
        return 1;
    if (text[0] < 0xC0 || text[0] > 0xF4)
        return 0;
    size_t size = text[0] < 0xE0 ? 2 : text[0] < 0xF0 ? 3 : 4;
    uint32_t value = text[0] & (0x7FU >> size);
    for (size_t k = 1; k < size; k++) {
        if ((text[k] & 0xC0) != 0x80)
            return 0;
        value = value << 6 | (text[k] & 0x3FU);
    }
    if (value < least[size] || value > 0x10FFFF || is_surrogate(value))
        return 0;
    *code = value;
    return size;
}

static uint32_t from_windows_1252(unsigned char byte)
{
    static const uint16_t block[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? block[byte - 0x80] : byte;
}

/* What a character stands for; 0 for nothing. 0x1A is the end-of-file mark of DOS. */
static uint32_t plain_character(uint32_t code)
{
    if (code == 0xFEFF || code == 0x2060 || code == 0x1A || code == 0xAD ||
        (code >= 0x200B && code <= 0x200F) || (code >= 0x202A && code <= 0x202E))
        return 0;
    if (code == 0xA0 || code == 0x202F || code == 0x205F || code == 0x3000 || code == '\f' ||
        code == '\v' || code == 0x85 || code == 0x2028 || code == 0x2029 ||
        (code >= 0x2000 && code <= 0x200A))
        return ' ';
    bool is_control = (code < ' ' && code != '\t') || (code >= 0x7F && code < 0xA0);
    return is_control || code == 0xFFFE || code == 0xFFFF ? REPLACEMENT : code;
}

static char *clean_line(struct quench_lines *lines)
{
    const unsigned char *text = (const unsigned char *)lines->raw.data;
    size_t plain = 0;
    while ((text[plain] >= ' ' && text[plain] < 0x7F) || text[plain] == '\t')
        plain++;
    if (plain == lines->raw.size)
        return lines->raw.data;
    lines->clean.size = 0;
    if (!put(&lines->clean, text, plain))
        return NULL;
    for (text += plain; *text;) {
        uint32_t code;
        size_t size = utf8_at(text, &code);
        code = plain_character(size ? code : from_windows_1252(*text));
        text += size ? size : 1;
        if (code && !put_character(&lines->clean, code))
            return NULL;
    }
    return lines->clean.data;
}

static int check_line(const struct quench_lines *lines, int end, struct quench_error *error)
{
    if (lines->failure.status != QUENCH_OK) {
        *error = lines->failure;
        return error->status;
    }
    if (lines->number == 1 && strncmp(lines->raw.data, "\x1F\x8B", 2) == 0)
        return quench_refuse(error, "", "this file is compressed; unpack it with gunzip");
    if (lines->number == 1 && strcmp(lines->raw.data, "\x89HDF") == 0)
        return quench_refuse(error, "",
                             "this is an HDF5 file, such as a result, but a text file, such as a "
                             "job, is needed here; check the file's name");
    if (end == 0)
        return quench_refuse(error, "",
                             "this is not plain text (it holds a zero byte); check "
                             "the file's name, or save it as UTF-8 text");
    if (lines->raw.size > QUENCH_MAX_LINE)
        return quench_refuse(error, "", "this line is longer than the limit of %d MB",
                             QUENCH_MAX_LINE >> 20);
    return QUENCH_OK;
}

int quench_lines_next(struct quench_lines *lines, char **line, struct quench_error *error)
{
    *line = NULL;
    int end;
    bool completes_crlf;
    do {
        end = END;
        lines->raw.size = 0;
        if (!put(&lines->raw, "", 0) ||
            !(lines->unit == 1 ? read_narrow(lines, &end) : read_wide(lines, &end)))
            return quench_out_of_memory(error);
        completes_crlf = lines->after_return && end == '\n' && lines->raw.size == 0;
        lines->after_return = end == '\r';
    } while (completes_crlf);
    char *clean = clean_line(lines);
    if (!clean)
        return quench_out_of_memory(error);
    if (end == END && !*clean && !lines->failure.status && lines->raw.size <= QUENCH_MAX_LINE)
        return QUENCH_OK;
    lines->number++;
    int status = check_line(lines, end, error);
    if (status == QUENCH_OK)
        *line = clean;
    else
        quench_error_prefix(error, "%s:%zu: ", lines->path, lines->number);
    return status;
}

size_t quench_lines_number(const struct quench_lines *lines)
{
    return lines->number;
}

void quench_lines_close(struct quench_lines *lines)
{
    if (!lines)
        return;
    quench_input_close(lines->input);
    free(lines->raw.data);
    free(lines->clean.data);
    free(lines);
}

/* Closes the reader. */
static int join_lines(struct quench_lines *lines, size_t limit, char **text,
                      struct quench_error *error)
{
    struct bytes all = {0};
    int status = put(&all, "", 0) ? QUENCH_OK : quench_out_of_memory(error);
    while (status == QUENCH_OK) {
        char *line;
        status = quench_lines_next(lines, &line, error);
        if (!line)
            break;
        if (!put(&all, line, strlen(line)) || !put(&all, "\n", 1))
            status = quench_out_of_memory(error);
        else if (all.size > limit)
            status = quench_refuse(error, "",
                                   "%s is larger than the limit of %zu kB; is it the right file?",
                                   lines->path, limit >> 10);
    }
    quench_lines_close(lines);
    if (status == QUENCH_OK)
        *text = all.data;
    else
        free(all.data);
    return status;
}

int quench_text_read(const char *path, size_t limit, char **text, struct quench_error *error)
{
    struct quench_lines *lines;
    *text = NULL;
    QUENCH_TRY(quench_lines_open(path, &lines, error));
    return join_lines(lines, limit, text, error);
}

int quench_text_decode(const char *name, const char *bytes, size_t size, size_t limit, char **text,
                       struct quench_error *error)
{
    *text = NULL;
    struct quench_lines *lines = new_lines(name);
    if (!lines)
        return quench_out_of_memory(error);
    lines->block = (const unsigned char *)(size ? bytes : "");
    lines->filled = size;
    detect_encoding(lines);
    return join_lines(lines, limit, text, error);
}
