/* Nanoseconds per attempt for soft spheres, on an aggregate of 2,000 at T = 0.25 with steps of up
 * to 0.3, and then for a drop of 1,000, a liquid and the Gibbs ensemble. Run it from the project's
 * root:
 *
 *     soft [--peer PROGRAM]
 *
 * A peer is run as PROGRAM FRAME ATTEMPTS with the dynamics of the first row: the 36-18 potential,
 * half rotations of up to 0.3 about a neighbour, Stokes drag and a size limit that rejects. Its
 * last line of output is its own nanoseconds per attempt. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/peer.h"
#include "support/timing.h"

enum { ROUNDS = 5, ATTEMPTS = 50000 };

static void time_drop(const char *name, const char *method)
{
    struct timing timing =
        timing_open("type: asakura-oosawa, q: 0.15", "tests/frames/droplet.xyz", "0.25", method);
    for (unsigned round = 0; round < ROUNDS; round++)
        timing_round(&timing, round, ATTEMPTS);
    printf("%-20s", name);
    timing_print(&timing);
    printf("\n");
    timing_close(&timing);
}

static void time_fluids(void)
{
    struct quench_error error;
    struct quench_frame liquid = {0};
    struct kernel *kernel =
        kernel_open("{model: {type: lennard-jones, alpha: 6, cutoff: 2.5},"
                    " method: {type: spmc, step: 0.15, step_shape: ball},"
                    " system: {particles: 1000, density: 0.8, temperature: 0.8}}");
    kernel_run(kernel, 200000);
    if (quench_frame_copy(&liquid, &kernel->now.frame, &error) != QUENCH_OK)
        abort();
    timing_print_scenes("\nFluids");
    timing_print_scene("12-6 liquid", kernel, &liquid, ATTEMPTS);
    quench_frame_free(&liquid);
    kernel_close(kernel);
    kernel = kernel_open("{model: {type: square-well, lambda: 0.5}, method: {type: gibbs},"
                         " system: {particles: 1000, density: 0.3, temperature: 1.15}}");
    timing_print_scene("square well", kernel, NULL, 4 * (uint64_t)ATTEMPTS);
    kernel_close(kernel);
}

int main(int count, char **words)
{
    static const char *const rows[][3] = {
        {"36-18, vmmc, reject", "type: lennard-jones",
         "type: vmmc, size_limit: reject, pivot: neighbour, damping: stokes, step_shape: ball"},
        {"36-18, vmmc, force", "type: lennard-jones", "type: vmmc"},
        {"36-18, spmc", "type: lennard-jones", "type: spmc"},
        {"salr, vmmc, force", "type: salr", "type: vmmc"},
    };
    char frame[] = "tests/frames/sa-aggregate.xyz";
    char *peer = count == 3 && strcmp(words[1], "--peer") == 0 ? words[2] : NULL;
    if (count > 1 && !peer) {
        fprintf(stderr, "usage: soft [--peer PROGRAM]\n");
        return 2;
    }
    printf("Soft spheres, in nanoseconds per attempt\n%-20s", "");
    timing_print_heading();
    printf("%s\n", peer ? "     peer    ratio" : "");
    for (size_t row = 0; row < sizeof rows / sizeof *rows; row++) {
        struct timing timing = timing_open(rows[row][1], frame, "0.25", rows[row][2]);
        double theirs = NAN;
        for (unsigned round = 0; round < ROUNDS; round++) {
            timing_round(&timing, round, ATTEMPTS);
            if (peer && row == 0)
                theirs = fmin(theirs, peer_figure((char *[]){peer, frame, "20000", NULL}));
        }
        printf("%-20s", rows[row][0]);
        timing_print(&timing);
        if (!isnan(theirs))
            printf(" %8.0f %7.0fx", theirs, theirs / timing.best[timing.widest]);
        printf("\n");
        timing_close(&timing);
    }
    time_drop("depletion, vmmc", "type: vmmc, step: 0.1");
    time_drop("depletion, spmc", "type: spmc, step: 0.1");
    time_fluids();
    return 0;
}
