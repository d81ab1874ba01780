/* Prints how a square-well fluid condenses. Arguments change the job: ./energy temperature=0.4
 *     cc energy.c $(pkg-config --cflags --libs quench) -o energy */
#include <stdio.h>

#include <quench/quench.h>

static const char job[] = "model: {type: square-well, lambda: 0.2}\n"
                          "system: {particles: 200, packing_fraction: 0.1, temperature: 0.35}\n"
                          "run: {time: 500, samples: 10}\n";

int main(int argc, char **argv)
{
    struct quench_error error;
    struct quench_simulation *run;
    const char *const *overrides = argc > 1 ? (const char *const *)argv + 1 : NULL;
    int status = quench_simulation_open(job, overrides, 0, &run, &error);
    if (status == QUENCH_OK)
        status = quench_simulation_finish(run, &error);
    if (status == QUENCH_OK) {
        puts("time,energy,largest_cluster");
        for (size_t k = 0; k < quench_simulation_samples(run); k++)
            printf("%g,%g,%g\n", quench_simulation_value(run, "time", k),
                   quench_simulation_value(run, "energy", k),
                   quench_simulation_value(run, "largest_cluster", k));
    } else {
        fprintf(stderr, "%s\n", error.message);
    }
    quench_simulation_close(run);
    return status;
}
