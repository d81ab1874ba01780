#include "support/timing.h"

#include <math.h>
#include <stdio.h>

#include "ensemble/clock.h"

void timing_print_heading(const char *title)
{
    printf("%s, in nanoseconds an attempt\n%-20s %6s", title, "scene", "method");
    for (enum quench_isa isa = 0; isa < QUENCH_ISA_COUNT; isa++)
        printf(" %9s", quench_isa_name(isa));
    printf("\n");
}

void timing_print_row(const char *scene, struct kernel *kernel, const struct quench_frame *frame,
                      uint64_t attempts)
{
    printf("%-20s %6s", scene, kernel->setup.method->name);
    for (enum quench_isa isa = 0; isa < QUENCH_ISA_COUNT; isa++) {
        double best = NAN;
        for (unsigned round = 0; round < 3 && quench_isa_available(isa); round++) {
            kernel->setup.system.isa = isa;
            kernel_start(kernel, round, frame);
            double start = quench_cpu_seconds();
            kernel_advance(kernel, attempts);
            best = fmin(best, quench_cpu_seconds() - start);
        }
        printf(" %9.1f", 1e9 * best / (double)attempts);
    }
    printf("\n");
    fflush(stdout);
}
