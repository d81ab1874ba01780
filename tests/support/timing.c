#include "support/timing.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/clock.h"

/* Makes a kernel of ten times the particles start from ten copies of a frame, side by side. */
static void tile(struct kernel *ten, const struct quench_frame *frame)
{
    const size_t copies[3] = {1, 2, 5};
    struct quench_error error;
    if (quench_frame_copy(&ten->given, &ten->first, &error) != QUENCH_OK)
        abort();
    for (int k = 0; k < 3; k++) {
        ten->setup.system.box[k] = ten->given.box[k] = (double)copies[k] * frame->box[k];
        for (size_t i = 0; i < ten->given.count; i++) {
            size_t copy = i / frame->count % copies[k];
            ten->given.position[i][k] =
                frame->position[i % frame->count][k] + (double)copy * frame->box[k];
        }
    }
    ten->setup.given = &ten->given;
}

struct timing timing_open(const char *model, const char *frame, const char *temperature,
                          const char *method)
{
    struct timing timing = {.best = {NAN, NAN, NAN, NAN}};
    for (enum quench_isa isa = 0; isa < QUENCH_ISA_COUNT && quench_isa_available(isa); isa++) {
        setenv("QUENCH_ISA", quench_isa_name(isa), 1);
        timing.widest = isa;
        timing.kernels[isa] =
            kernel_open("model: {%s}\nmethod: {%s}\nsystem: {start: '%s', temperature: %s}\n",
                        model, method, frame, temperature);
    }
    if (!timing.kernels[QUENCH_PORTABLE])
        abort();
    const struct quench_frame *first = &timing.kernels[QUENCH_PORTABLE]->first;
    timing.kernels[TIMING_TENFOLD] = kernel_open(
        "model: {%s}\nmethod: {%s}\nsystem: {particles: %zu, density: 0.01, temperature: %s}\n",
        model, method, 10 * first->count, temperature);
    tile(timing.kernels[TIMING_TENFOLD], first);
    return timing;
}

/* A frame of NULL stands for the job's own start. */
static double time_attempts(struct kernel *kernel, unsigned round, const struct quench_frame *frame,
                            uint64_t attempts)
{
    kernel_start(kernel, round, frame);
    double start = quench_cpu_seconds();
    kernel_advance(kernel, attempts);
    return 1e9 * (quench_cpu_seconds() - start) / (double)attempts;
}

void timing_round(struct timing *timing, unsigned round, uint64_t attempts)
{
    for (int k = 0; k < TIMING_KERNELS; k++)
        if (timing->kernels[k])
            timing->best[k] =
                fmin(timing->best[k], time_attempts(timing->kernels[k], round, NULL, attempts));
}

void timing_print_heading(void)
{
    printf(" %7s %7s %8s %7s", "avx512", "avx2", "portable", "10 N");
}

void timing_print(const struct timing *timing)
{
    const double *best = timing->best;
    printf(" %7.1f %7.1f %8.1f %7.1f", best[QUENCH_AVX512], best[QUENCH_AVX2],
           best[QUENCH_PORTABLE], best[TIMING_TENFOLD]);
}

void timing_close(struct timing *timing)
{
    for (int k = 0; k < TIMING_KERNELS; k++)
        if (timing->kernels[k])
            kernel_close(timing->kernels[k]);
}

void timing_print_scenes(const char *title)
{
    printf("%s, in nanoseconds per attempt\n%-20s %6s", title, "scene", "method");
    for (enum quench_isa isa = 0; isa < QUENCH_ISA_COUNT; isa++)
        printf(" %9s", quench_isa_name(isa));
    printf("\n");
}

void timing_print_scene(const char *scene, struct kernel *kernel, const struct quench_frame *frame,
                        uint64_t attempts)
{
    printf("%-20s %6s", scene, kernel->setup.method->name);
    for (enum quench_isa isa = 0; isa < QUENCH_ISA_COUNT; isa++) {
        double best = NAN;
        kernel->setup.system.isa = isa;
        for (unsigned round = 0; round < 3 && quench_isa_available(isa); round++)
            best = fmin(best, time_attempts(kernel, round, frame, attempts));
        printf(" %9.1f", best);
    }
    printf("\n");
    fflush(stdout);
}
