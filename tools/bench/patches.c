/* Nanoseconds per attempt for Kern-Frenkel particles, in fluids that have had time to bond. */
#include "support/timing.h"

#define TETRAHEDRAL "lambda: 0.119, cos_theta: 0.92, patches: tetrahedral"
#define COLOURED(name, colour)                                                                     \
    name ": {fraction: 0.5, patches: [{direction: [1, 1, 1], colour: " colour "},"                 \
         " {direction: [1, -1, -1], colour: " colour "}, {direction: [-1, 1, -1]},"                \
         " {direction: [-1, -1, 1]}]}"

int main(void)
{
    static const char *const scenes[][3] = {
        {"tetrahedral T = 0.16", TETRAHEDRAL, "density: 0.3, temperature: 0.16"},
        {"tetrahedral T = 0.2", TETRAHEDRAL, "density: 0.3, temperature: 0.2"},
        {"coloured T = 0.16",
         "lambda: 0.119, cos_theta: 0.92, colours: {red-blue: 1, plain-plain: 1},"
         " species: {" COLOURED("A", "red") ", " COLOURED("B", "blue") "}",
         "density: 0.3, temperature: 0.16"},
        {"polar discs", "lambda: 0.12, cos_theta: 0.8, patches: polar",
         "dimensions: 2, packing_fraction: 0.3, temperature: 0.17"},
    };
    const char *job = "{model: {type: kern-frenkel, %s}, system: {particles: 1000, %s},"
                      " method: {type: %s}}";
    timing_print_scenes("Kern-Frenkel, 1000 particles");
    for (size_t s = 0; s < sizeof scenes / sizeof *scenes; s++) {
        struct kernel *scene = kernel_open(job, scenes[s][1], scenes[s][2], "spmc");
        kernel_run(scene, 10000000);
        for (int method = 0; method < 2; method++) {
            struct kernel *kernel =
                kernel_open(job, scenes[s][1], scenes[s][2], method ? "spmc" : "vmmc");
            timing_print_scene(scenes[s][0], kernel, &scene->now.frame, 400000);
            kernel_close(kernel);
        }
        kernel_close(scene);
    }
    return 0;
}
