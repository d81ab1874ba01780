/* quench train-laves: new weights for the Laves classifier, and how well they do. */
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "analysis/laves_training.h"
#include "cli/command.h"
#include "core/error.h"
#include "core/text.h"

static const struct quench_option options[] = {
    {.name = "size-ratio",
     .value = "RATIO",
     .help = "train for this size ratio alone; by default for 0.76 to 0.84"},
    {.name = "time",
     .value = "TAU",
     .help = "length of each crystal's run in units of tau, 10 by default; fluids run ten times as "
             "long"},
    {.name = "seed", .value = "SEED", .help = "seed of the runs, 1 by default"},
    {0},
};

/* Leaves `number` alone if the option is not given. */
static int read_option(const struct quench_arguments *arguments, const char *name, double least,
                       double most, double *number, struct quench_error *error)
{
    const char *text = quench_option(arguments, name, 0);
    if (!text)
        return QUENCH_OK;
    if (quench_parse_number(text, number, error) != QUENCH_OK)
        return quench_error_prefix(error, "--%s: ", name);
    if (*number < least || *number > most)
        return quench_refuse(error, "", "--%s must be from %g to %g, not %g", name, least, most,
                             *number);
    return QUENCH_OK;
}

static void print_test(FILE *file, const char *prefix,
                       size_t counts[QUENCH_PHASE_COUNT][QUENCH_PHASE_COUNT])
{
    fprintf(
        file,
        "%sIn test runs, the percentage of each row's particles that were classified as:\n%s     ",
        prefix, prefix);
    for (int verdict = 0; verdict < QUENCH_PHASE_COUNT; verdict++)
        fprintf(file, " %7s", quench_phase_name(verdict));
    fprintf(file, " particles\n");
    for (int truth = 0; truth < QUENCH_PHASE_COUNT; truth++) {
        size_t total = 0;
        for (int verdict = 0; verdict < QUENCH_PHASE_COUNT; verdict++)
            total += counts[truth][verdict];
        fprintf(file, "%s%-5s", prefix, quench_phase_name(truth));
        for (int verdict = 0; verdict < QUENCH_PHASE_COUNT; verdict++)
            fprintf(file, " %7.2f", 100 * (double)counts[truth][verdict] / (double)total);
        fprintf(file, " %9zu\n", total);
    }
}

/* The file is also the body of a C array, which is how the shipped weights are built in. */
static void print_weights(const struct quench_laves_weights *weights)
{
    enum { A_LINE = 6 };
    for (int species = 0; species < 2; species++)
        for (int phase = 0; phase < QUENCH_PHASE_COUNT; phase++) {
            printf("// %s spheres, %s", species ? "small" : "large", quench_phase_name(phase));
            for (int f = 0; f <= QUENCH_LAVES_FEATURES; f++)
                printf("%c%.7g,", f % A_LINE ? ' ' : '\n', weights->of[species][phase][f]);
            putchar('\n');
        }
}

static int run(const struct quench_arguments *arguments, struct quench_error *error)
{
    struct quench_training training = {.time = 10};
    double seed = 1;
    QUENCH_TRY(read_option(arguments, "size-ratio", 0.65, 0.95, &training.size_ratio, error));
    QUENCH_TRY(read_option(arguments, "time", 0.1, 1e4, &training.time, error));
    QUENCH_TRY(read_option(arguments, "seed", 0, 1e9, &seed, error));
    if (seed != floor(seed))
        return quench_refuse(error, "", "--seed must be a whole number, not %g", seed);
    training.seed = (size_t)seed;

    struct quench_laves_weights weights;
    size_t counts[QUENCH_PHASE_COUNT][QUENCH_PHASE_COUNT] = {0};
    fprintf(stderr, "Simulating the five phases and fitting the weights...\n");
    QUENCH_TRY(quench_laves_train(&training, &weights, error));
    fprintf(stderr, "Testing them at other state points...\n");
    QUENCH_TRY(quench_laves_test(&training, &weights, counts, error));
    print_test(stderr, "", counts);

    printf("// Weights of the Laves classifier, from: quench train-laves --time %g --seed %zu",
           training.time, training.seed);
    if (training.size_ratio > 0)
        printf(" --size-ratio %g", training.size_ratio);
    putchar('\n');
    print_test(stdout, "// ", counts);
    print_weights(&weights);
    if (fflush(stdout) != 0)
        return quench_fail(error, "cannot write the weights: %s", strerror(errno));
    return QUENCH_OK;
}

QUENCH_COMMAND(train_laves) = {
    .name = "train-laves",
    .operands = "",
    .summary = "train the Laves classifier on simulated frames, and print its weights",
    .help = "Save the output in a file, and give that file's path in run.laves_weights or in "
            "`quench analyze --laves-weights`.",
    .options = options,
    .run = run,
};
