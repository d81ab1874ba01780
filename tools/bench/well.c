/* Nanoseconds an attempt for the square well, beside the literal algorithm. Run it from the
 * project's root:
 *
 *     well [--quick] [--peer PROGRAM] [FRAME LAMBDA TEMPERATURE]...
 *
 * A peer is run as PROGRAM FRAME LAMBDA TEMPERATURE vmmc|spmc ATTEMPTS, and its last line of output
 * is its own nanoseconds an attempt. --quick times only the widest vector path. */
#include <math.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "support/kernel.h"
#include "support/literal_vmmc.h"

/* Every round starts from the frame, which thus keeps its character. The best round counts. */
enum {
    ROUNDS = 5,
    ATTEMPTS = 500000,
    SLOW_ATTEMPTS = 30000,
    LITERAL = QUENCH_ISA_COUNT,
    TENFOLD,
    PEER
};

struct options {
    bool is_quick;
    char *peer;
};

static double cpu_nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return 1e9 * (double)now.tv_sec + (double)now.tv_nsec;
}

/* Ten copies of a frame, side by side. */
static struct kernel *open_tenfold(const struct kernel *one, char *const scene[3], char *method)
{
    const struct quench_frame *frame = &one->first;
    struct kernel *ten = kernel_open("model: {type: square-well, lambda: %s}\nmethod: {type: %s}\n"
                                     "system: {particles: %zu, density: 0.01, temperature: %s}\n",
                                     scene[1], method, 10 * frame->count, scene[2]);
    const size_t copies[3] = {1, 2, 5};
    struct quench_error error;
    if (quench_frame_copy(&ten->given, &ten->first, &error) != QUENCH_OK)
        abort();
    for (int k = 0; k < 3; k++) {
        ten->setup.system.box[k] = ten->given.box[k] = (double)copies[k] * frame->box[k];
        for (size_t i = 0; i < ten->given.count; i++)
            ten->given.position[i][k] = frame->position[i % frame->count][k] +
                                        (double)(i / frame->count % copies[k]) * frame->box[k];
    }
    ten->setup.given = &ten->given;
    return ten;
}

static double time_path(struct kernel *kernel, enum quench_isa isa, unsigned round)
{
    if (!quench_isa_available(isa))
        return NAN;
    kernel->setup.system.isa = isa;
    kernel_start(kernel, round, NULL);
    double start = cpu_nanoseconds();
    kernel_advance(kernel, ATTEMPTS);
    return (cpu_nanoseconds() - start) / ATTEMPTS;
}

static double time_literal(const struct kernel *kernel)
{
    const struct quench_system *system = &kernel->setup.system;
    struct quench_rules rules = quench_rules_read(system);
    struct literal *literal = literal_create(&kernel->first, system->potential.range, &rules);
    double start = cpu_nanoseconds();
    literal_run(literal, kernel->key, 0, SLOW_ATTEMPTS);
    double cost = (cpu_nanoseconds() - start) / SLOW_ATTEMPTS;
    literal_destroy(literal);
    return cost;
}

static double time_peer(char *program, char *const scene[3], char *method)
{
    char attempts[16], line[256];
    snprintf(attempts, sizeof attempts, "%d", SLOW_ATTEMPTS);
    char *arguments[] = {program, scene[0], scene[1], scene[2], method, attempts, NULL};
    FILE *output = tmpfile();
    if (!output)
        return NAN;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(output), STDOUT_FILENO);
    pid_t child;
    if (posix_spawnp(&child, program, &actions, NULL, arguments, environ) == 0)
        waitpid(child, NULL, 0);
    posix_spawn_file_actions_destroy(&actions);
    double cost = NAN;
    for (rewind(output); fgets(line, sizeof line, output);)
        cost = strtod(line, NULL);
    fclose(output);
    return cost;
}

static void print_row(const struct options *options, char *const scene[3], char *method)
{
    struct kernel *kernel = kernel_open("model: {type: square-well, lambda: %s}\n"
                                        "system: {start: '%s', temperature: %s}\n"
                                        "method: {type: %s}\n",
                                        scene[1], scene[0], scene[2], method);
    const enum quench_isa widest = kernel->setup.system.isa;
    struct kernel *tenfold = open_tenfold(kernel, scene, method);
    double best[PEER + 1] = {NAN, NAN, NAN, NAN, NAN, NAN};
    for (unsigned round = 0; round < ROUNDS; round++) {
        for (enum quench_isa isa = 0; isa < QUENCH_ISA_COUNT; isa++)
            if (!options->is_quick || isa == widest)
                best[isa] = fmin(best[isa], time_path(kernel, isa, round));
        best[TENFOLD] = fmin(best[TENFOLD], time_path(tenfold, widest, round));
        if (!options->is_quick)
            best[LITERAL] = fmin(best[LITERAL], time_literal(kernel));
        if (options->peer)
            best[PEER] = fmin(best[PEER], time_peer(options->peer, scene, method));
    }
    const char *slash = strrchr(scene[0], '/');
    printf("%-16s %6s %5s %6s %7.1f %7.1f %8.1f %7.1f %8.0f %7.0fx", slash ? slash + 1 : scene[0],
           scene[1], scene[2], method, best[QUENCH_AVX512], best[QUENCH_AVX2],
           best[QUENCH_PORTABLE], best[TENFOLD], best[LITERAL], best[LITERAL] / best[widest]);
    if (options->peer)
        printf(" %8.0f %7.0fx", best[PEER], best[PEER] / best[widest]);
    printf("\n");
    fflush(stdout);
    kernel_close(kernel);
    kernel_close(tenfold);
}

int main(int count, char **words)
{
    char *frames[] = {"tests/frames/gas.xyz",     "0.03", "0.32", //
                      "tests/frames/droplet.xyz", "0.03", "0.28", //
                      "tests/frames/crystal.xyz", "0.03", "0.28", //
                      "tests/frames/gel.xyz",     "0.27", "0.30"};
    struct options options = {0};
    int at = 1;
    for (; at < count && words[at][0] == '-'; at++) {
        if (strcmp(words[at], "--quick") == 0)
            options.is_quick = true;
        else if (strcmp(words[at], "--peer") == 0 && at + 1 < count)
            options.peer = words[++at];
        else
            break;
    }
    if ((count - at) % 3 != 0) {
        fprintf(stderr, "usage: well [--quick] [--peer PROGRAM] [FRAME LAMBDA TEMPERATURE]...\n");
        return 2;
    }
    char **scenes = at < count ? words + at : frames;
    int scene_words = at < count ? count - at : 12;
    printf("Square well, in nanoseconds an attempt\n");
    printf("%-16s %6s %5s %6s %7s %7s %8s %7s %8s %8s%s\n", "frame", "lambda", "T", "method",
           "avx512", "avx2", "portable", "10 N", "literal", "ratio",
           options.peer ? "     peer    ratio" : "");
    for (int method = 0; method < 2; method++)
        for (int s = 0; s < scene_words; s += 3)
            print_row(&options, scenes + s, method ? "spmc" : "vmmc");
    return 0;
}
