/* The Markov chains of patchy particles against exact results. tests/long has more methods. */
#include <math.h>

#include "support/frame_support.h"
#include "support/patch_balance.h"

/* The chance of a bond follows from B2: exp(1 / T) times the volume that bonds, over the sum of
 * such weights in the box. */
static void two_particles_bond_as_often_as_b2_says(void **state)
{
    (void)state;
    const double volume = 40, boltzmann = exp(1 / 0.25);
    for (int d = 2; d <= 3; d++)
        for (int method = 0; method < 2; method++) {
            double ball = d == 2 ? M_PI : 4 * M_PI / 3,
                   coverage = 3 * (d == 2 ? acos(0.8) / M_PI : 0.1);
            double bonding = coverage * coverage * ball * (pow(1.4, d) - 1), collective;
            const struct average energy = sample_patchy_energy(
                kernel_open("{model: {type: kern-frenkel, lambda: 0.4, cos_theta: 0.8, patches: "
                            "trigonal}, system: {particles: 2, density: %g, temperature: 0.25, "
                            "dimensions: %d}, method: {type: %s, step: 0.8}}",
                            2 / volume, d, method ? "vmmc" : "spmc"),
                200, &collective);
            must_be_near(average_mean(&energy),
                         -bonding * boltzmann / (volume - ball + bonding * (boltzmann - 1)),
                         4.5 * average_error(&energy));
            assert_true(average_error(&energy) < 0.01);
        }
}

static void four_coloured_particles_match_the_integral(void **state)
{
    (void)state;
    patches_must_match_integral(
        3, 0.2,
        (const char *const[]){"type: vmmc",
                              "type: vmmc, damping: none, translations: 0.2, angle: 1.5", NULL},
        1, 3000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_particles_bond_as_often_as_b2_says),
        cmocka_unit_test(four_coloured_particles_match_the_integral),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
