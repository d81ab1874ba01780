/* Whitelam et al.'s Fig. 7, the domain length after a quench, as CSV: with single moves, with the
 * collective moves of their appendix, which are Quench's, and with those of their main text. */
#include <math.h>
#include <stdio.h>

#include "support/frame_support.h"
#include "support/kernel.h"
#include "support/literal_lattice.h"

#define JOB                                                                                        \
    "{model: {type: lattice-gas, side: 128}, system: {density: 0.1, temperature: %.12g},"          \
    " method: {type: vmmc%s}}"

enum { SAMPLES = 7, FIRST_SWEEPS = 15625, REPLICAS = 8 };
enum dynamics { SINGLE, APPENDIX, MAIN_TEXT, DYNAMICS };

/* The time doubles from sample to sample. */
static void coarsen(double temperature, enum dynamics dynamics, unsigned replica,
                    struct average lengths[SAMPLES])
{
    struct kernel *kernel =
        kernel_open(JOB, temperature, dynamics == SINGLE ? ", max_cluster: 1" : "");
    kernel_start(kernel, replica, NULL);
    struct quench_frame *frame = &kernel->now.frame;
    struct literal_lattice *literal =
        literal_lattice_open(&kernel->first, temperature, 1, SCHEME_MAIN_TEXT, replica);
    for (int sample = 0; sample < SAMPLES; sample++) {
        uint64_t attempts = (uint64_t)FIRST_SWEEPS * frame->count << (sample ? sample - 1 : 0);
        if (dynamics == MAIN_TEXT)
            literal_lattice_run(literal, attempts, frame);
        else
            kernel_run(kernel, attempts);
        average_add(&lengths[sample], lattice_length(frame, "domain_length"));
    }
    literal_lattice_close(literal);
    kernel_close(kernel);
}

int main(void)
{
    puts(
        "temperature,sweeps,single,single_error,appendix,appendix_error,main_text,main_text_error");
    for (int coldness = 2; coldness <= 3; coldness++) {
        struct average lengths[DYNAMICS][SAMPLES] = {0};
        for (enum dynamics dynamics = 0; dynamics < DYNAMICS; dynamics++)
            for (unsigned replica = 0; replica < REPLICAS; replica++)
                coarsen(1.0 / coldness, dynamics, replica, lengths[dynamics]);
        for (int sample = 0; sample < SAMPLES; sample++) {
            printf("%.4g,%d", 1.0 / coldness, FIRST_SWEEPS << sample);
            for (enum dynamics dynamics = 0; dynamics < DYNAMICS; dynamics++)
                printf(",%.2f,%.2f", average_mean(&lengths[dynamics][sample]),
                       average_error(&lengths[dynamics][sample]));
            putchar('\n');
        }
        fflush(stdout);
    }
    return 0;
}
