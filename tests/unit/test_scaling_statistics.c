/* The volume move that keeps linked clusters rigid, at constant pressure: against the exact result
 * for two spheres, and against the same move without links. */
#include <math.h>

#include "mc/cluster_scaling.h"
#include "particles/box.h"
#include "support/frame_support.h"
#include "support/kernel.h"

static const double LEAST_VOLUME = 27.1, WINDOW = 0.05;

static void change_volume(struct quench_scaling *scaling, struct quench_kernel *kernel,
                          double pressure, double width, struct quench_random *random)
{
    if (!quench_scaling_draw(scaling, kernel, width, expm1(WINDOW / 3),
                             (uint32_t)quench_random_bits(random)))
        return;
    double step = WINDOW * (2 * quench_random_uniform(random) - 1);
    double volume = quench_volume(kernel->state.cells.box), side = cbrt(volume * exp(step));
    double gain = quench_scaling_log_weight(scaling, expm1(step / 3)) -
                  quench_scaling_log_weight(scaling, 0) + step - pressure * volume * expm1(step);
    if (volume * exp(step) > LEAST_VOLUME &&
        quench_metropolis(-gain, quench_random_uniform(random)))
        quench_scaling_apply(scaling, (const double[3]){side, side, side});
}

static struct average mean_volume(const char *model, int count, double pressure, double width)
{
    enum { BLOCKS = 30, SWEEPS = 6000 };
    struct kernel *start = kernel_open(
        "{model: {%s}, method: {type: spmc}, system: {particles: %d, density: %g, temperature: 1}}",
        model, count, count / 32.0);
    struct quench_kernel kernel = {.beta = 1};
    struct quench_scaling scaling = {0};
    struct quench_random random = seeded_stream(1);
    const struct quench_state_plan plan = {
        .step = 0.4, .capacity = (size_t)count, .is_resizable = true};
    must(quench_kernel_create(&kernel, &start->setup.system, &start->first, plan, &error));
    quench_attempt *single_move = QUENCH_ISA_PICK(start->setup.system.isa, quench_single_move);
    struct average volume = {0};
    for (int block = -1; block < BLOCKS; block++) {
        double sum = 0;
        for (int sweep = 0; sweep < SWEEPS; sweep++) {
            for (int attempt = 0; attempt < count; attempt++) {
                struct quench_proposal move = {
                    .seed = (uint32_t)quench_random_below(&random, (size_t)count),
                    .uniform = (float)quench_random_uniform(&random)};
                for (int k = 0; k < 3; k++)
                    move.shift[k] = (float)(0.7 * (quench_random_uniform(&random) - 0.5));
                single_move(&kernel, &move);
            }
            change_volume(&scaling, &kernel, pressure, width, &random);
            sum += quench_volume(kernel.state.cells.box) / SWEEPS;
        }
        if (block >= 0)
            average_add(&volume, sum);
    }
    quench_scaling_free(&scaling);
    quench_kernel_free(&kernel);
    kernel_close(start);
    return volume;
}

/* A volume's weight is V (V + B) exp(-P V), where B is the integral of the Mayer function. */
static void two_spheres_have_the_exact_mean_volume(void **state)
{
    (void)state;
    const double pressure = 0.3, mayer = 4 * M_PI / 3 * (expm1(1) * (pow(1.5, 3) - 1) - 1);
    double total = 0, moment = 0;
    for (int k = 0; k < 100000; k++) {
        double volume = LEAST_VOLUME + 1e-3 * (k + 0.5);
        double weight = volume * (volume + mayer) * exp(-pressure * volume);
        total += weight;
        moment += weight * volume;
    }
    struct average volume = mean_volume("type: square-well, lambda: 0.5", 2, pressure, 0.25);
    must_be_near(average_mean(&volume), moment / total, 4 * average_error(&volume));
}

static void links_leave_the_mean_volume_as_it_is(void **state)
{
    (void)state;
    static const char *const models[] = {
        "type: square-well, lambda: 0.5", "type: table, file: tests/tables/ramp.txt, core: 1",
        ("type: square-well, lambda: 0.3, species: {A: {fraction: 0.5}, B: {fraction: 0.5, "
         "diameter: 0.8}}, pairs: {A-B: {epsilon: 2, lambda: 0.5}}")};
    for (size_t m = 0; m < sizeof models / sizeof *models; m++) {
        struct average plain = mean_volume(models[m], 12, 0.4, 1e-9);
        struct average linked = mean_volume(models[m], 12, 0.4, 0.12);
        must_be_near(average_mean(&linked), average_mean(&plain),
                     4 * hypot(average_error(&plain), average_error(&linked)));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_spheres_have_the_exact_mean_volume),
        cmocka_unit_test(links_leave_the_mean_volume_as_it_is),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
