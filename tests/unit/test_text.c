#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>
#include <iconv.h>

#include "core/random.h"
#include "core/text.h"

#define BYTES(literal) (literal), sizeof(literal) - 1

static void assert_decodes(const char *bytes, size_t size, const char *expected)
{
    struct quench_error error;
    char *text;
    assert_int_equal(quench_text_decode("f", bytes, size, 1 << 20, &text, &error), QUENCH_OK);
    assert_string_equal(text, expected);
    free(text);
}

static void assert_undecodable(const char *bytes, size_t size, size_t limit, const char *words)
{
    struct quench_error error;
    char *text;
    assert_int_equal(quench_text_decode("f", bytes, size, limit, &text, &error), QUENCH_BAD_INPUT);
    assert_non_null(strstr(error.message, words));
}

static size_t encode(const char *encoding, const char *text, char *bytes, size_t capacity)
{
    iconv_t converter = iconv_open(encoding, "UTF-8");
    char *from = (char *)text, *to = bytes;
    size_t left = strlen(text);
    assert_int_equal(iconv(converter, &from, &left, &to, &capacity), 0);
    iconv_close(converter);
    return (size_t)(to - bytes);
}

static void every_encoding_gives_the_same_text(void **state)
{
    (void)state;
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE",
                                            "UTF-32BE"};
    const char *marked = "\uFEFFa: 1 # R\u016F\u017Ei\u010Dka \U0001F9CA\r\n\r\nb\rc";
    char bytes[256];
    for (size_t k = 0; k < sizeof encodings / sizeof *encodings; k++)
        for (size_t skip = 0; skip <= 3; skip += 3)
            assert_decodes(bytes, encode(encodings[k], marked + skip, bytes, sizeof bytes),
                           "a: 1 # R\u016F\u017Ei\u010Dka \U0001F9CA\n\nb\nc\n");
    assert_decodes(BYTES("# Castagn\xE8"
                         "de \x96 5 \xB5m\n"),
                   "# Castagn\u00E8de \u2013 5 \u00B5m\n");
    assert_decodes(BYTES("1\u00A02\u200B\t3\n\x1A"), "1 2\t3\n");
    assert_decodes(BYTES(""), "");
}

static void what_is_no_text_is_refused(void **state)
{
    (void)state;
    assert_undecodable(BYTES("ab\ncd\0e"), 99, "f:2: this is not plain text");
    assert_undecodable(BYTES("\x1F\x8B\x08\0"), 99, "gunzip");
    assert_undecodable(BYTES("\x89HDF\r\n\x1A\n\0"), 99, "f:1: this is an HDF5 file");
    assert_undecodable(BYTES("0123456789"), 9, "larger than the limit");
    char *line = malloc(QUENCH_MAX_LINE + 1);
    memset(line, 'x', QUENCH_MAX_LINE + 1);
    assert_undecodable(line, QUENCH_MAX_LINE + 1, SIZE_MAX, "longer than the limit");
    free(line);
    struct quench_error error;
    struct quench_lines *lines;
    assert_int_equal(quench_lines_open("tests", &lines, &error), QUENCH_BAD_INPUT);
    assert_string_equal(error.message, "cannot read tests: Is a directory");
}

/* Lines of 7 characters put CR, LF and the halves of a character on every side of a block's end. */
static void lines_stream_across_blocks(void **state)
{
    (void)state;
    enum { LINES = 70000 };
    static const char *const encodings[] = {"UTF-8", "UTF-16LE"};
    for (size_t e = 0; e < 2; e++) {
        char path[] = "/tmp/quench-text-XXXXXX", bytes[64], *line;
        FILE *file = fdopen(mkstemp(path), "wb");
        size_t size = encode(encodings[e], "x\U0001F9CAyz\r\n", bytes, sizeof bytes);
        for (int k = 0; k < LINES; k++)
            fwrite(bytes, 1, size, file);
        fclose(file);
        struct quench_error error;
        struct quench_lines *lines;
        assert_int_equal(quench_lines_open(path, &lines, &error), QUENCH_OK);
        unlink(path);
        while (quench_lines_next(lines, &line, &error) == QUENCH_OK && line)
            assert_string_equal(line, "x\U0001F9CAyz");
        assert_int_equal(quench_lines_number(lines), LINES);
        quench_lines_close(lines);
    }
}

static void any_bytes_give_valid_utf8_or_a_refusal(void **state)
{
    (void)state;
    struct quench_random random = quench_random_open((struct quench_key){{1}}, "bytes");
    static const unsigned char awkward[] = {0, 0xFF, 0xFE, 0xD8, 0xDC, 0xE2, 0x80, 0xF4, 13, 10};
    int decoded = 0;
    for (int trial = 0; trial < 20000; trial++) {
        unsigned char bytes[12];
        size_t size = quench_random_below(&random, sizeof bytes + 1);
        for (size_t k = 0; k < size; k++) {
            size_t pick = quench_random_below(&random, 2 * sizeof awkward);
            bytes[k] = pick < sizeof awkward ? awkward[pick] : quench_random_bits(&random) & 0xFF;
        }
        struct quench_error error;
        char *text, wide[256];
        if (quench_text_decode("f", (char *)bytes, size, 999, &text, &error) != QUENCH_OK) {
            assert_int_equal(error.status, QUENCH_BAD_INPUT);
            continue;
        }
        encode("UTF-16LE", text, wide, sizeof wide);
        assert_decodes(text, strlen(text), text);
        free(text);
        decoded++;
    }
    assert_true(decoded > 10000);
}

static void numbers_are_read_as_people_write_them(void **state)
{
    (void)state;
    static const struct {
        const char *word;
        double value;
    } good[] = {{"12", 12},         {"+.5", 0.5},  {"5.", 5},       {"1E5", 1e5},
                {"1.5D-03", 15e-4}, {"1d+2", 100}, {"\u22122", -2}, {"1e\u22122", 0.01},
                {"007", 7},         {"1e-999", 0}};
    static const char *const bad[][2] = {
        {"0,5", "decimal comma"}, {"1.000,5", "comma"}, {"nan", "finite"},
        {".NaN", "finite"},       {"-.inf", "finite"},  {"1e999", "too large"},
        {"0x10", "not a"},        {"1e", "not a"},      {".", "not a"},
        {"1.2.3", "not a"},       {"0.1-100", "not a"}, {"1 2", "not a"},
        {"5%", "not a"},          {"", "missing"},      {"1e99999999999999999999", "too large"}};
    struct quench_error error;
    double number;
    for (size_t k = 0; k < sizeof good / sizeof *good; k++) {
        assert_int_equal(quench_parse_number(good[k].word, &number, &error), QUENCH_OK);
        assert_true(number == good[k].value);
    }
    for (size_t k = 0; k < sizeof bad / sizeof *bad; k++) {
        assert_int_equal(quench_parse_number(bad[k][0], &number, &error), QUENCH_BAD_INPUT);
        assert_non_null(strstr(error.message, bad[k][1]));
    }
    long long integer;
    assert_int_equal(quench_parse_integer("1e5", &integer, &error), QUENCH_OK);
    assert_int_equal(integer, 100000);
    assert_int_equal(quench_parse_integer("2.5", &integer, &error), QUENCH_BAD_INPUT);
    assert_int_equal(quench_parse_integer("9007199254740993", &integer, &error), QUENCH_BAD_INPUT);
}

static void numbers_round_as_strtod_does(void **state)
{
    (void)state;
    struct quench_random random = quench_random_open((struct quench_key){{2}}, "numbers");
    for (int trial = 0; trial < 30000; trial++) {
        double scale = pow(10, (double)quench_random_below(&random, 60) - 30), number;
        double value = quench_random_normal(&random) * scale;
        char word[128];
        snprintf(word, sizeof word, trial % 2 ? "%.*e" : "%.*f", trial % 23, value);
        assert_true(quench_is_number(word, &number) && number == strtod(word, NULL));
        assert_true(quench_is_number(quench_format_number(value, word), &number));
        assert_true(number == value);
    }
}

static void slips_find_their_word(void **state)
{
    (void)state;
    static const char *const words[] = {"lambda", "temperature", "time", "type", "to", NULL};
    assert_string_equal(quench_nearest_word("lamdba", words), "lambda");
    assert_string_equal(quench_nearest_word("Temp", words), "temperature");
    assert_string_equal(quench_nearest_word("tpye", words), "type");
    assert_null(quench_nearest_word("pressure", words));
    assert_null(quench_nearest_word("x", words));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_the_same_text),
        cmocka_unit_test(what_is_no_text_is_refused),
        cmocka_unit_test(lines_stream_across_blocks),
        cmocka_unit_test(any_bytes_give_valid_utf8_or_a_refusal),
        cmocka_unit_test(numbers_are_read_as_people_write_them),
        cmocka_unit_test(numbers_round_as_strtod_does),
        cmocka_unit_test(slips_find_their_word),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
