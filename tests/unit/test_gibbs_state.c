/* The state of the Gibbs ensemble: as version 1 saved it, and as it is saved now. */
#include <stdio.h>

#include "model/interaction.h"
#include "particles/box.h"
#include "support/frame_support.h"
#include "support/kernel.h"

static double density_of(const struct quench_frame *frame)
{
    return (double)frame->count / quench_volume(frame->box);
}

/* The checkpoint was written at a sample, whose values gibbs.h5 holds. */
static void a_version_1_checkpoint_loads_the_boxes_that_were_saved(void **state)
{
    (void)state;
    static unsigned char bytes[8192];
    FILE *file =
        fopen("tests/formats/v1/gibbs.h5.work/tasks/a7/536e99a72cd89587e7b11dc35493745d-0", "rb");
    assert_non_null(file);
    size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    unsigned char *fields = memmem(bytes, size, "method/random", 13);
    assert_non_null(fields);
    struct quench_archive archive = {.bytes = fields,
                                     .size = size - (size_t)(fields - bytes),
                                     .loading = true,
                                     .scope = "method"};
    struct kernel *kernel =
        kernel_open("{model: {type: square-well, lambda: 0.3}, method: {type: gibbs},"
                    " system: {particles: 40, density: 0.2, temperature: 1}}");
    must(kernel->setup.method->transfer(kernel->state, &archive, &error));
    kernel_run(kernel, 0);
    assert_int_equal(kernel->now.moves, 4000);
    must_be_near(kernel->now.energy, -45, 0);
    must_be_near(density_of(&kernel->now.other), 0.16091879, 1e-7);
    must_be_near(density_of(&kernel->now.frame), 0.24375600, 1e-7);
    kernel_close(kernel);
}

/* A reload renews the lists and forgets the contacts, so one that had gone stale would show. */
static void reloading_changes_nothing(void **state)
{
    (void)state;
    static const char *const models[] = {"type: square-well, lambda: 0.5",
                                         "type: lennard-jones, alpha: 6, cutoff: 2"};
    for (int m = 0; m < 2; m++) {
        struct kernel *kernel =
            kernel_open("{model: {%s}, system: {particles: 120, density: 0.25, temperature: 0.8},"
                        " method: {type: gibbs, volume_moves: 30}}",
                        models[m]);
        const double first_side = kernel->now.frame.box[0];
        kernel_run(kernel, 60000);
        const double energy = kernel->now.energy, side = kernel->now.frame.box[0];
        assert_true(isfinite(energy) && side != first_side);
        kernel->setup.system.isa = QUENCH_PORTABLE;
        kernel_start(kernel, 0, NULL);
        for (int leg = 0; leg < 60; leg++) {
            kernel_advance(kernel, 1000);
            kernel_reload(kernel);
        }
        assert_true(kernel->now.energy == energy && kernel->now.frame.box[0] == side);
        kernel_close(kernel);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_version_1_checkpoint_loads_the_boxes_that_were_saved),
        cmocka_unit_test(reloading_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
