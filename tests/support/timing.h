/* Timing a Monte Carlo kernel on one frame: every vector path, and ten times the particles. */
#ifndef QUENCH_TESTS_TIMING_H
#define QUENCH_TESTS_TIMING_H

#include "support/kernel.h"

enum { TIMING_TENFOLD = QUENCH_ISA_COUNT, TIMING_KERNELS };

struct timing {
    struct kernel *kernels[TIMING_KERNELS]; /* NULL for a path that the processor lacks */
    double best[TIMING_KERNELS];            /* nanoseconds per attempt */
    enum quench_isa widest;
};

/* `model` and `method` are the insides of those sections of a job. */
struct timing timing_open(const char *model, const char *frame, const char *temperature,
                          const char *method);

/* Times each kernel once more, from the frame, which thus keeps its character. */
void timing_round(struct timing *timing, unsigned round, uint64_t attempts);

/* Columns of a table, without the line's end. */
void timing_print_heading(void);
void timing_print(const struct timing *timing);

void timing_close(struct timing *timing);

/* A simpler table, for frames that no file can hold: the best of three rounds on each path. */
void timing_print_scenes(const char *title);
void timing_print_scene(const char *scene, struct kernel *kernel, const struct quench_frame *frame,
                        uint64_t attempts);

#endif
