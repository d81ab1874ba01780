/* The kernel's spline against the definition of each potential. */
#include <math.h>

#include "mc/general.h"
#include "support/frame_support.h"
#include "support/setup.h"

static const char *const models[] = {
    "type: lennard-jones",
    "type: lennard-jones, alpha: 50, cutoff: 10",
    "type: lennard-jones, alpha: 6, cutoff: 2",
    "type: salr",
    "type: wca",
    "type: morse, rho: 60",
    "type: asakura-oosawa, q: 0.01",
    "type: yukawa, kappa: 3, contact_energy: 20",
    "type: square-well, lambda: 0.03",
    "type: hard-sphere",
    "type: table, file: tests/tables/stairs.txt, core: 1",
    "type: table, file: tests/tables/wall.txt",
    "type: table, file: tests/tables/ramp.txt, core: 1",
};

/* Half of the distances lie within 1e-3 of the core, the range or a knot, most of them far nearer.
 */
static double draw_distance(const struct quench_potential *potential, struct quench_random *random)
{
    const size_t kind = quench_random_below(random, 2 * (potential->knot_count + 2));
    if (kind >= potential->knot_count + 2)
        return 1.05 * potential->range * quench_random_uniform(random);
    double edge = kind < potential->knot_count ? potential->knots[kind].distance
                  : kind % 2                   ? potential->range
                                               : fmax(potential->core, 0.5);
    return edge + quench_random_normal(random) * pow(10, -3 - 5 * quench_random_uniform(random));
}

static void put_apart(struct quench_state *state, double distance, struct quench_random *random)
{
    double direction[3];
    struct quench_placement placement;
    quench_random_direction(random, direction);
    quench_placement_of(state, 0, &placement);
    for (int k = 0; k < 3; k++)
        placement.at[k] += llround(distance * direction[k] * state->cells.per_quantum[k]);
    quench_placement_locate(&placement);
    quench_state_place(state, 1, &placement);
}

static float energy_of(struct quench_kernel *kernel, uint32_t particle)
{
    const struct quench_contacts contacts = quench_contacts_of(kernel, particle);
    return contacts.count ? contacts.energy[0] : 0;
}

/* The rounding of the distance may be worth the slope on either side, but never a step. */
static double allowed_error(const struct quench_potential *potential, double distance, double exact)
{
    double in = fabs(potential->energy(potential, distance * (1 - 6e-7)) - exact);
    double out = fabs(potential->energy(potential, distance * (1 + 6e-7)) - exact);
    double clearance = fabs(potential->energy(potential, distance * (1 - 1e-12)) - exact);
    return 1.5e-6 * fmax(1, fabs(exact)) + fmin(in, out) + clearance;
}

static void check_model(const char *model, double diameter)
{
    struct quench_random random = seeded_stream(1);
    struct quench_frame frame = blank_frame(2, 31, 37, 41);
    struct quench_setup *setup =
        quench_test_setup("{model: {%s}, method: {type: spmc}, system: {particles: 50, density: "
                          "1e-3, temperature: 1}}",
                          model);
    const struct quench_potential *potential = &setup->system.potential;
    struct quench_kernel kernel = {0};
    frame.diameter[1] = diameter;
    frame.position[1][0] = 12;
    must(quench_kernel_create(&kernel, &setup->system, &frame,
                              (struct quench_state_plan){.capacity = 2}, &error));
    assert_false(kernel.remembers);
    for (int trial = 0; trial < 10000; trial++) {
        put_apart(&kernel.state, draw_distance(potential, &random) * (1 + diameter) / 2, &random);
        must(quench_state_show(&kernel.state, &frame, NULL, &error));
        double exact = quench_pair_energy_in(potential, &frame, 0, 1),
               found = energy_of(&kernel, 0);
        assert_true(found == energy_of(&kernel, 1));
        if (exact > 1e20 ? found < 1e20
                         : !(fabs(found - exact) <=
                             allowed_error(potential, reduced_distance(&frame, 0, 1), exact)))
            fail_msg("%s: %.9g, not %.9g, at %.12g", model, found, exact,
                     reduced_distance(&frame, 0, 1));
    }
    quench_kernel_free(&kernel);
    quench_test_setup_free(setup);
    quench_frame_free(&frame);
}

static void energies_are_right_to_their_stated_rounding_and_edges_are_exact(void **state)
{
    (void)state;
    for (size_t m = 0; m < sizeof models / sizeof *models; m++) {
        check_model(models[m], 1);
        check_model(models[m], 0.37);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(energies_are_right_to_their_stated_rounding_and_edges_are_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
