/* The datasets of the common neighbour analysis: the crystal yield and the n_abc. */
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "observe/common_neighbours.h"
#include "observe/declare.h"

enum { MAX_SIGNATURES = 64, NAME_SIZE = 48, MAX_DIGITS = 6 };

static const char usual_signatures[] = "200 212 312 323 423 424 434 444 545 555 666";

struct signature_list {
    struct quench_signature entries[MAX_SIGNATURES];
    size_t count;
};

static const struct quench_parameter parameters[] = {
    {.key = "run.signatures",
     .kind = QUENCH_WORDS,
     .unit = "",
     .derived = "none",
     .help = "further common neighbour signatures to count, such as [100, 412] or, where a count "
             "exceeds 9, [8_12_8]"},
    {0},
};

/* "423", "8_12_8" or "8-12-8", with or without "n_" before it. */
static bool parse_word(const char *word, const char *end, uint32_t abc[3])
{
    if (end - word > 2 && tolower((unsigned char)word[0]) == 'n' && word[1] == '_')
        word += 2;
    bool is_packed = end - word == 3;
    for (int k = 0; k < 3; k++) {
        if (k > 0 && !is_packed && (word == end || !strchr("_-", *word++)))
            return false;
        int digits = 0;
        for (abc[k] = 0; word < end && isdigit((unsigned char)*word); word++, digits++) {
            if (digits == (is_packed ? 1 : MAX_DIGITS))
                break;
            abc[k] = 10 * abc[k] + (uint32_t)(*word - '0');
        }
        if (digits == 0)
            return false;
    }
    return word == end;
}

static int add_word(struct signature_list *list, const char *word, int length,
                    struct quench_error *error)
{
    uint32_t abc[3];
    if (!parse_word(word, word + length, abc))
        return quench_refuse(error, "run.signatures",
                             "'%.*s' is not a signature; write three digits such as 424, or three "
                             "counts such as 8_12_8",
                             length > 40 ? 40 : length, word);
    uint64_t a = abc[0], b = abc[1], c = abc[2];
    if (c > a || c > 2 * b || 2 * b + c > c * c)
        return quench_refuse(
            error, "run.signatures",
            "no bond can have the signature %.*s: here the third number counts the common "
            "neighbours that are bonded to each other, so fcc is 424, not 421, and hcp is 423, not "
            "422",
            length, word);
    struct quench_signature signature = {abc[0], abc[1], abc[2]};
    for (size_t k = 0; k < list->count; k++)
        if (memcmp(&list->entries[k], &signature, sizeof signature) == 0)
            return QUENCH_OK;
    if (list->count == MAX_SIGNATURES)
        return quench_refuse(
            error, "run.signatures",
            "at most %d signatures can be counted, including those that are always counted",
            MAX_SIGNATURES);
    list->entries[list->count++] = signature;
    return QUENCH_OK;
}

static int list_signatures(const struct quench_subject *subject, struct signature_list *list,
                           struct quench_error *error)
{
    const char *texts[] = {usual_signatures,
                           quench_text(&subject->system->settings, "run.signatures")};
    list->count = 0;
    for (int t = 0; t < 2; t++)
        for (const char *word = texts[t]; *(word += strspn(word, " ,"));) {
            size_t length = strcspn(word, " ,");
            QUENCH_TRY(add_word(list, word, (int)length, error));
            word += length;
        }
    return QUENCH_OK;
}

static const char *name_of(struct quench_signature s, const char *suffix, char name[NAME_SIZE])
{
    const char *gap = s.neighbours > 9 || s.bonds > 9 ? "_" : "";
    snprintf(name, NAME_SIZE, "n_%u%s%u%s%u%s", s.neighbours, gap, s.bonds, gap, s.bonded, suffix);
    return name;
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    struct signature_list list;
    if (list_signatures(subject, &list, &record->error) != QUENCH_OK)
        return;
    quench_declare_series(record, "crystal_yield", "1",
                          "fraction of particles with a 423 or 424 bond");
    char name[NAME_SIZE], long_name[128];
    for (size_t k = 0; k < list.count; k++) {
        const char *abc = name_of(list.entries[k], "", name) + strlen("n_");
        snprintf(long_name, sizeof long_name, "bonds with signature %s, per particle", abc);
        quench_declare_series(record, name, "1", long_name);
    }
    for (size_t k = 0; k < list.count; k++) {
        snprintf(long_name, sizeof long_name, "highest %s of any sample",
                 name_of(list.entries[k], "", name));
        quench_declare_summary(record, name_of(list.entries[k], "_max", name), "1", long_name);
    }
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    struct signature_list list;
    QUENCH_TRY(list_signatures(sample->subject, &list, error));
    size_t particles = sample->bonds->count, counts[MAX_SIGNATURES];
    uint8_t *classes;
    QUENCH_TRY(quench_new(classes, particles, error));
    int status =
        quench_common_neighbours(sample->bonds, list.entries, list.count, counts, classes, error);
    if (status == QUENCH_OK) {
        char name[NAME_SIZE];
        if (!sample->snapshot->frame.is_two_dimensional) /* no plane holds its signatures */
            quench_sample_put(sample, "crystal_yield", quench_crystal_yield(classes, particles));
        for (size_t k = 0; k < list.count; k++)
            quench_sample_put(sample, name_of(list.entries[k], "", name),
                              (double)counts[k] / (double)particles);
    }
    free(classes);
    return status;
}

static int summarise(const struct quench_subject *subject, const void *state, size_t samples,
                     struct quench_record *record, struct quench_error *error)
{
    (void)state;
    struct signature_list list;
    QUENCH_TRY(list_signatures(subject, &list, error));
    for (size_t k = 0; k < list.count; k++) {
        char name[NAME_SIZE];
        const double *series = quench_record_at(record, name_of(list.entries[k], "", name), 0);
        double highest = NAN;
        for (size_t s = 0; s < samples; s++)
            highest = fmax(highest, series[s]);
        quench_record_put(record, name_of(list.entries[k], "_max", name), 0, highest);
    }
    return QUENCH_OK;
}

QUENCH_OBSERVER(signatures) = {
    .name = "signatures",
    .help = "Common neighbour analysis, in the convention of Haxton, Hedges and Whitelam (2015), "
            "which differs from the usual one: the usual 421 (fcc) is 424 here, and 422 (hcp) is "
            "423. The signature of a bond has three counts: the neighbours that its two particles "
            "have in common, the bonds among these neighbours, and the neighbours that take part "
            "in those bonds. The usual third count is instead the longest chain of bonds. n_424, "
            "for example, is the number of 424 bonds per particle, and crystal_yield is the "
            "fraction of particles that have a 423 or 424 bond.",
    .parameters = parameters,
    .is_structural = true,
    .applies = quench_has_bonds_in_space,
    .declare = declare,
    .measure = measure,
    .summarise = summarise,
};
