/* The coverage of error bars that docs/methods/errors.md tabulates. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "support/coverage.h"

static const struct covered fluid[] = {
    {"mean_energy", NAN}, {"mean_pressure", NAN}, {"diffusion_constant", NAN}, {0}};

static void two_spheres(void **state)
{
    (void)state;
    assert_two_spheres_are_covered(1000);
}

static void an_ideal_gas(void **state)
{
    (void)state;
    assert_an_ideal_gas_is_covered(20, 400);
}

static void a_square_well_fluid_under_single_moves(void **state)
{
    (void)state;
    assert_errors_cover("{model: {type: square-well, lambda: 0.5}, method: {type: spmc, step: 0.3},"
                        " system: {particles: 128, packing_fraction: 0.25, temperature: 1.5},"
                        " run: {sweeps: 4500, equilibrate: 500, samples: 90, measure: diffusion}}",
                        400, fluid);
}

static void a_square_well_fluid_under_virtual_moves(void **state)
{
    (void)state;
    assert_errors_cover("{model: {type: square-well, lambda: 0.2}, method: {type: vmmc},"
                        " system: {particles: 64, packing_fraction: 0.1, temperature: 0.8},"
                        " run: {sweeps: 4500, equilibrate: 500, samples: 90, measure: diffusion}}",
                        400, fluid);
}

static void a_soft_fluid_under_collisions(void **state)
{
    (void)state;
    assert_errors_cover("{model: {type: wca}, method: {type: edmc},"
                        " system: {particles: 108, density: 0.65, temperature: 1},"
                        " run: {time: 55, equilibrate: 5, samples: 55, measure: diffusion}}",
                        400, fluid);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_spheres),
        cmocka_unit_test(an_ideal_gas),
        cmocka_unit_test(a_square_well_fluid_under_single_moves),
        cmocka_unit_test(a_square_well_fluid_under_virtual_moves),
        cmocka_unit_test(a_soft_fluid_under_collisions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
