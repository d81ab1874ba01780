/* Nanoseconds per collision under event-driven Monte Carlo:
 *
 *     edmc [--quick] [--peer PROGRAM]
 *
 * A peer is run as PROGRAM FRAME.sph TEMPERATURE TIME for the WCA fluids, and its last line of
 * output is its own nanoseconds per collision. --quick times only those, on the widest vector path.
 */
#include <malloc.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/clock.h"
#include "store/formats/frame_writer.h"
#include "support/flying.h"
#include "support/frame_support.h"
#include "support/peer.h"

/* The rounds of all columns alternate, and the best of each counts. */
enum { ROUNDS = 7, PARTICLES = 4096, TENFOLD = QUENCH_ISA_COUNT, PEER };

struct scene {
    const char *name, *model;
    double density, temperature;
    double time; /* of a round */
    bool is_wca;
};

static const struct scene scenes[] = {
    {"wca", "type: wca", 0.68, 1e-3, 2, true},
    {"binary wca", "type: wca, size_ratio: 0.78, large_fraction: 0.33333", 1.175, 1e-4, 1, true},
    {"wca", "type: wca", 0.65, 1, 3, true},
    {"hard spheres", "type: hard-sphere", 0.9, 1, 2, false},
    {"square well", "type: square-well, lambda: 0.1", 0.19, 0.6, 8, false},
};

static struct kernel *open_scene(const struct scene *scene, int particles)
{
    char system[128];
    snprintf(system, sizeof system, "particles: %d, density: %g, temperature: %g", particles,
             scene->density, scene->temperature);
    struct kernel *kernel = flying_open(scene->model, system);
    flying_run(kernel, 2);
    must(quench_frame_copy(&kernel->given, &kernel->now.frame, &error));
    return kernel;
}

static double heap_bytes(void)
{
    struct mallinfo2 heap = mallinfo2();
    return (double)(heap.uordblks + heap.hblkhd);
}

/* What the method holds, by the heap's own count. This ends the run. */
static double bytes_a_particle(struct kernel *kernel)
{
    double before = heap_bytes();
    kernel->setup.method->destroy(kernel->state);
    kernel->state = NULL;
    return (before - heap_bytes()) / (double)kernel->first.count;
}

static double time_path(struct kernel *kernel, enum quench_isa isa, unsigned round, double time)
{
    const double warm_up = 0.1;
    if (!quench_isa_available(isa))
        return NAN;
    kernel->setup.system.isa = isa;
    kernel_start(kernel, round, &kernel->given);
    flying_run(kernel, warm_up);
    double start = quench_cpu_seconds(), before = (double)kernel->now.moves;
    flying_advance(kernel, warm_up + time, UINT64_MAX);
    double seconds = quench_cpu_seconds() - start;
    flying_run(kernel, warm_up + time);
    return 1e9 * seconds / ((double)kernel->now.moves - before);
}

static double time_peer(char *program, const struct scene *scene, const struct quench_frame *frame)
{
    char path[] = "/tmp/quench-XXXXXX.sph", temperature[32], time[32];
    int file = mkstemps(path, 4);
    if (file < 0)
        return NAN;
    close(file);
    struct quench_frame_writer *writer;
    must(quench_frame_writer_open(path, &writer, &error));
    must(quench_frame_writer_add(writer, frame, &(struct quench_frame_notes){0}, &error));
    must(quench_frame_writer_finish(writer, &error));
    quench_frame_writer_close(writer);
    snprintf(temperature, sizeof temperature, "%g", scene->temperature);
    snprintf(time, sizeof time, "%g", scene->time);
    double cost = peer_figure((char *[]){program, path, temperature, time, NULL});
    unlink(path);
    return cost;
}

static void print_row(const struct scene *scene, bool is_quick, char *peer)
{
    struct kernel *one = open_scene(scene, PARTICLES), *ten = open_scene(scene, 10 * PARTICLES);
    const enum quench_isa widest = one->setup.system.isa;
    double best[PEER + 1] = {NAN, NAN, NAN, NAN, NAN};
    for (unsigned round = 0; round < ROUNDS; round++) {
        for (enum quench_isa isa = 0; isa < QUENCH_ISA_COUNT; isa++)
            if (!is_quick || isa == widest)
                best[isa] = fmin(best[isa], time_path(one, isa, round, scene->time));
        best[TENFOLD] = fmin(best[TENFOLD], time_path(ten, widest, round, scene->time / 8));
        if (peer)
            best[PEER] = fmin(best[PEER], time_peer(peer, scene, &one->given));
    }
    printf("%-13s %7g %7g %7.0f %7.0f %8.0f %7.0f %7.0f", scene->name, scene->density,
           scene->temperature, best[QUENCH_AVX512], best[QUENCH_AVX2], best[QUENCH_PORTABLE],
           best[TENFOLD], bytes_a_particle(ten));
    if (peer)
        printf(" %7.0f %6.2fx", best[PEER], best[PEER] / best[widest]);
    printf("\n");
    fflush(stdout);
    kernel_close(one);
    kernel_close(ten);
}

int main(int count, char **words)
{
    bool is_quick = false;
    char *peer = NULL;
    for (int at = 1; at < count; at++) {
        if (strcmp(words[at], "--peer") == 0 && at + 1 < count) {
            peer = words[++at];
        } else if (strcmp(words[at], "--quick") == 0) {
            is_quick = true;
        } else {
            fprintf(stderr, "usage: edmc [--quick] [--peer PROGRAM]\n");
            return 2;
        }
    }
    printf("EDMC with N = %d, in nanoseconds per collision, and bytes per particle\n", PARTICLES);
    printf("%-13s %7s %7s %7s %7s %8s %7s %7s%s\n", "model", "density", "T", "avx512", "avx2",
           "portable", "10 N", "bytes", peer ? "    peer   ratio" : "");
    for (size_t s = 0; s < sizeof scenes / sizeof *scenes; s++)
        if (scenes[s].is_wca || !is_quick)
            print_row(&scenes[s], is_quick, scenes[s].is_wca ? peer : NULL);
    return 0;
}
