/* The one place that decodes users' text. Whatever a file was saved as (UTF-8, UTF-16 or UTF-32,
 * with or without a byte-order mark; Latin-1 or Windows-1252; LF, CRLF or CR), it comes out as
 * UTF-8 with \n line ends, plain spaces for typographic ones, and no invisible marks. */
#ifndef QUENCH_CORE_TEXT_H
#define QUENCH_CORE_TEXT_H

#include <stdbool.h>
#include <stddef.h>

#include <quench/error.h>

/* A text file, streamed. It may be a pipe, and packed by gzip. Its errors name the file and the
 * line. */
struct quench_lines;

enum { QUENCH_MAX_LINE = 1 << 24 }; /* bytes */

int quench_lines_open(const char *path, struct quench_lines **lines, struct quench_error *error);

/* The first bytes before any decoding, to tell a binary format by. Call it before any line. */
const unsigned char *quench_lines_head(const struct quench_lines *lines, size_t *size);

/* The next line without its end, or NULL after the last. Writable; valid until the next call. */
int quench_lines_next(struct quench_lines *lines, char **line, struct quench_error *error);

/* Of the line last returned, from 1. */
size_t quench_lines_number(const struct quench_lines *lines);

void quench_lines_close(struct quench_lines *lines);

/* A whole file, refused if it exceeds `limit` bytes. Release the text with free(). */
int quench_text_read(const char *path, size_t limit, char **text, struct quench_error *error);

/* The same from memory; `name` serves in messages. */
int quench_text_decode(const char *name, const char *bytes, size_t size, size_t limit, char **text,
                       struct quench_error *error);

/* Cuts the next word out of a line at spaces or tabs and moves the cursor on; NULL at the end. */
char *quench_next_word(char **cursor);

/* Whether a list with spaces between its words holds these `length` letters, but for capitals. */
bool quench_has_word(const char *list, const char *word, size_t length);

/* Whether a list that ends with NULL holds exactly this word. */
bool quench_is_among(const char *word, const char *const *list);

/* Turns each of these characters into a space. */
void quench_blank_out(char *text, const char *characters);

/* Cuts spaces and tabs from both ends, in place. */
char *quench_trim(char *text);

/* One finite number and nothing else, in any locale: 12, -.5, 1e5, 1.0D-03, a typographic minus.
 * The message quotes the word and names the cure; the caller adds where it stood. */
int quench_parse_number(const char *word, double *number, struct quench_error *error);

/* The same test without a message. */
bool quench_is_number(const char *word, double *number);

/* A whole number up to 2^53 - 1 in size, however it is written: 100000, 1e5, 100000.0. */
int quench_parse_integer(const char *word, long long *integer, struct quench_error *error);

/* The shortest text that reads back as exactly this number. Returns `text`. */
enum { QUENCH_NUMBER_SIZE = 32 };
const char *quench_format_number(double number, char text[QUENCH_NUMBER_SIZE]);

/* Equal but for capitals, and for which of "-", "_" and " " stands between words. */
bool quench_same_word(const char *a, const char *b);

/* For "did you mean": zero it, set `word`, offer each candidate, then read `best`, which stays
 * NULL unless a candidate is near enough to be a plausible slip. */
struct quench_suggestion {
    const char *word;
    const char *best;
    size_t distance;
};

void quench_suggest(struct quench_suggestion *suggestion, const char *candidate);

/* The same over a list that ends with NULL. */
const char *quench_nearest_word(const char *word, const char *const *candidates);

/* printf onto the end of a string in a buffer of `size` bytes, cutting what does not fit. */
void quench_append(char *text, size_t size, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
