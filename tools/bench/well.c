/* Nanoseconds per attempt for the square well, beside the literal algorithm. Run it from the
 * project's root:
 *
 *     well [--peer PROGRAM] [FRAME LAMBDA TEMPERATURE]...
 *
 * A peer is run as PROGRAM FRAME LAMBDA TEMPERATURE vmmc|spmc ATTEMPTS, and its last line of output
 * is its own nanoseconds per attempt. */
#include <math.h>
#include <stdio.h>

#include "core/clock.h"
#include "support/literal_vmmc.h"
#include "support/peer.h"
#include "support/timing.h"

/* The best round counts. */
enum { ROUNDS = 5, ATTEMPTS = 500000, SLOW_ATTEMPTS = 30000 };

static double time_literal(const struct kernel *kernel)
{
    const struct quench_system *system = &kernel->setup.system;
    struct quench_rules rules = quench_rules_read(system);
    struct literal *literal = literal_create(&kernel->first, system, &rules);
    double start = quench_cpu_seconds();
    literal_run(literal, kernel->key, 0, SLOW_ATTEMPTS);
    double cost = 1e9 * (quench_cpu_seconds() - start) / SLOW_ATTEMPTS;
    literal_destroy(literal);
    return cost;
}

static void print_row(char *peer, char *const scene[3], char *method)
{
    char model[128], choice[16], attempts[16];
    snprintf(model, sizeof model, "type: square-well, lambda: %s", scene[1]);
    snprintf(choice, sizeof choice, "type: %s", method);
    snprintf(attempts, sizeof attempts, "%d", SLOW_ATTEMPTS);
    struct timing timing = timing_open(model, scene[0], scene[2], choice);
    const double step = quench_rules_read(&timing.kernels[timing.widest]->setup.system).step;
    /* The first sweeps choose the strategy, which would show beside the cheap moves of a gas. */
    const uint64_t own_attempts = step < 0.04 ? 8 * ATTEMPTS : ATTEMPTS;
    double literal = NAN, theirs = NAN;
    for (unsigned round = 0; round < ROUNDS; round++) {
        timing_round(&timing, round, own_attempts);
        literal = fmin(literal, time_literal(timing.kernels[timing.widest]));
        if (peer)
            theirs = fmin(theirs, peer_figure((char *[]){peer, scene[0], scene[1], scene[2], method,
                                                         attempts, NULL}));
    }
    const char *slash = strrchr(scene[0], '/');
    printf("%-16s %6s %5s %6s", slash ? slash + 1 : scene[0], scene[1], scene[2], method);
    timing_print(&timing);
    printf(" %8.0f %7.0fx", literal, literal / timing.best[timing.widest]);
    if (peer)
        printf(" %8.0f %7.0fx", theirs, theirs / timing.best[timing.widest]);
    printf("\n");
    fflush(stdout);
    timing_close(&timing);
}

/* Mixtures beside the plain well, each a few thousand sweeps from a random start. */
static void print_mixtures(const char *lambda, const char *temperature, const char *method)
{
    static const char *const kinds[][3] = {
        {"plain", "", ""},
        {"polydisperse", "", ", polydispersity: 0.05"},
        {"binary",
         ", species: {A: {fraction: 0.5}, B: {fraction: 0.5, diameter: 0.9}}, "
         "pairs: {A-A: {epsilon: 0.9}}",
         ""},
    };
    for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++) {
        struct kernel *kernel =
            kernel_open("model: {type: square-well, lambda: %s%s}\nmethod: {type: %s}\n"
                        "system: {particles: 1000, packing_fraction: 0.1, temperature: %s%s}\n",
                        lambda, kinds[k][1], method, temperature, kinds[k][2]);
        struct quench_frame frame = {0};
        struct quench_error error;
        char scene[32];
        snprintf(scene, sizeof scene, "%s %s", lambda, kinds[k][0]);
        kernel_run(kernel, 3 * ATTEMPTS);
        if (quench_frame_copy(&frame, &kernel->now.frame, &error) == QUENCH_OK)
            timing_print_scene(scene, kernel, &frame, ATTEMPTS);
        quench_frame_free(&frame);
        kernel_close(kernel);
    }
}

int main(int count, char **words)
{
    char *frames[] = {"tests/frames/hot-gas.xyz", "0.005", "0.5",  //
                      "tests/frames/hot-gas.xyz", "0.01",  "0.4",  //
                      "tests/frames/gas.xyz",     "0.03",  "0.32", //
                      "tests/frames/droplet.xyz", "0.03",  "0.28", //
                      "tests/frames/crystal.xyz", "0.03",  "0.28", //
                      "tests/frames/gel.xyz",     "0.27",  "0.30"};
    char *peer = count > 2 && strcmp(words[1], "--peer") == 0 ? words[2] : NULL;
    int first = peer ? 3 : 1;
    if ((count - first) % 3 != 0) {
        fprintf(stderr, "usage: well [--peer PROGRAM] [FRAME LAMBDA TEMPERATURE]...\n");
        return 2;
    }
    char **scenes = first < count ? words + first : frames;
    int scene_words = first < count ? count - first : (int)(sizeof frames / sizeof *frames);
    printf("Square well, in nanoseconds per attempt\n");
    printf("%-16s %6s %5s %6s", "frame", "lambda", "T", "method");
    timing_print_heading();
    printf(" %8s %8s%s\n", "literal", "ratio", peer ? "     peer    ratio" : "");
    for (int method = 0; method < 2; method++)
        for (int s = 0; s < scene_words; s += 3)
            print_row(peer, scenes + s, method ? "spmc" : "vmmc");
    if (first < count)
        return 0;
    timing_print_scenes("\nMixtures at three values of lambda");
    for (int method = 0; method < 2; method++) {
        print_mixtures("0.005", "0.5", method ? "spmc" : "vmmc");
        print_mixtures("0.03", "0.32", method ? "spmc" : "vmmc");
        print_mixtures("0.15", "0.45", method ? "spmc" : "vmmc");
    }
    return 0;
}
