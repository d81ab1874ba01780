/* Nanoseconds per attempt for the lattice gas, 3,000 sweeps after a quench. */
#include "support/timing.h"

int main(void)
{
    static const char *const temperatures[] = {"temperature: 1", "temperature: 0.33",
                                               "temperature: 0.1"};
    const char *job = "{model: {type: lattice-gas, side: 256}, method: {type: %s},"
                      " system: {density: 0.1, %s}}";
    timing_print_scenes("Lattice gas, 256 x 256 sites at a density of 0.1");
    for (size_t t = 0; t < sizeof temperatures / sizeof *temperatures; t++) {
        struct kernel *scene = kernel_open(job, "vmmc", temperatures[t]);
        kernel_run(scene, 3000 * scene->first.count);
        for (int method = 0; method < 2; method++) {
            struct kernel *kernel = kernel_open(job, method ? "spmc" : "vmmc", temperatures[t]);
            timing_print_scene(temperatures[t], kernel, &scene->now.frame, 1000000);
            kernel_close(kernel);
        }
        kernel_close(scene);
    }
    return 0;
}
