/* Nanoseconds per attempt for the capsid, as free subunits, intermediates and closed shells. */
#include "support/shell.h"
#include "support/timing.h"

/* Sixteen shells on a bcc lattice. */
static void close_shells(struct quench_frame *frame)
{
    for (size_t shell = 0; shell < frame->count / 60; shell++) {
        double centre[3];
        for (int k = 0; k < 3; k++)
            centre[k] = frame->box[k] * ((shell >> k & 1 ? 0.5 : 0) + (shell & 8 ? 0.25 : 0));
        shell_build(frame, 60 * shell, centre);
    }
}

int main(void)
{
    static const struct {
        const char *name;
        double binding;
        unsigned sweeps;
    } scenes[] = {{"free", 4, 100}, {"intermediates", 16, 5000}, {"shells", 16, 0}};
    const char *job = "{model: {type: capsid, binding: %g}, method: {type: %s},"
                      " system: {particles: 960, density: 0.11}}";
    timing_print_scenes("Capsid, 960 subunits at a density of 0.11");
    for (size_t s = 0; s < sizeof scenes / sizeof *scenes; s++) {
        struct kernel *scene = kernel_open(job, scenes[s].binding, "vmmc");
        kernel_run(scene, 960 * (uint64_t)scenes[s].sweeps);
        if (scenes[s].sweeps == 0)
            close_shells(&scene->now.frame);
        for (int method = 0; method < 2; method++) {
            struct kernel *kernel = kernel_open(job, scenes[s].binding, method ? "spmc" : "vmmc");
            timing_print_scene(scenes[s].name, kernel, &scene->now.frame, 150000);
            kernel_close(kernel);
        }
        kernel_close(scene);
    }
    return 0;
}
