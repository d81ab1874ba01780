/* Every start heeds a stop, and polling for one changes nothing. */
#include <string.h>

#include "start/start.h"
#include "support/frame_support.h"
#include "support/setup.h"

#define WELL "type: square-well, lambda: 0.1"
#define BINARY "type: hard-sphere, size_ratio: 0.78"
#define PATCHY "type: kern-frenkel, lambda: 0.24, cos_theta: 0.9, patches: tetrahedral"
#define DENSE "particles: 3000, packing_fraction: 0.5"

static const struct {
    const char *model, *start, *system;
    size_t least_polls;
} cases[] = {
    {WELL, "random", "particles: 3000, packing_fraction: 0.1", 5 * 3000 / 256},
    {WELL, "random", "particles: 600, packing_fraction: 0.58", 100},
    {"type: lattice-gas, side: 100", "random", "density: 0.3", 3000 / 256},
    {WELL, "fcc", DENSE, 2},
    {BINARY ", large_fraction: 0.5", "hcp", DENSE, 5},
    {WELL, "bcc", DENSE, 2},
    {BINARY, "mgzn2", DENSE, 1},
    {BINARY, "mgcu2", DENSE, 1},
    {BINARY, "mgni2", DENSE, 1},
    {BINARY, "laves-seed", "particles: 600, packing_fraction: 0.5", 50},
    {WELL, "seed", "particles: 600, packing_fraction: 0.1", 20},
    {WELL, "slab", "particles: 2000, packing_fraction: 0.2", 20},
    {WELL, "fcc-cluster", "packing_fraction: 0.05", 13},
    {WELL, "bcc-cluster", "packing_fraction: 0.05", 13},
    {WELL, "tetrahedron", "edge: 8, copies: 10", 4},
    {WELL, "triangular", DENSE ", dimensions: 2", 1},
    {PATCHY, "diamond", "particles: 3000, density: 0.5", 1},
    {PATCHY, "diamond-seed", "particles: 600, density: 0.1, seed_particles: 35", 5},
};
enum { CASES = sizeof cases / sizeof *cases };

struct countdown {
    size_t polls, last; /* it asks for a stop at poll `last`, counted from 1 */
};

static bool has_run_out(void *context)
{
    struct countdown *countdown = context;
    return ++countdown->polls == countdown->last;
}

static int build(struct quench_setup *setup, struct countdown *countdown,
                 struct quench_frame *frame)
{
    struct quench_error error = {0};
    struct quench_random random = seeded_stream(1);
    setup->system.stop = (struct quench_stop){countdown ? has_run_out : NULL, countdown};
    quench_frame_free(frame);
    int status = setup->start->build(&setup->system, &random, frame, &error);
    assert_int_equal(error.status, status);
    return status;
}

static void a_start_ends_at_the_poll_that_asks_for_it(void **state)
{
    (void)state;
    for (size_t c = 0; c < CASES; c++) {
        struct quench_setup *setup =
            quench_test_setup("{model: {%s}, system: {start: %s, temperature: 1, %s}}",
                              cases[c].model, cases[c].start, cases[c].system);
        struct quench_frame plain = {0}, polled = {0};
        struct countdown whole = {0};
        assert_int_equal(build(setup, NULL, &plain), QUENCH_OK);
        assert_int_equal(build(setup, &whole, &polled), QUENCH_OK);
        assert_memory_equal(plain.position, polled.position, plain.count * sizeof *plain.position);
        assert_in_range(whole.polls, cases[c].least_polls, SIZE_MAX);
        for (size_t part = 0; part <= 8; part++) {
            struct countdown cut = {.last = 1 + (whole.polls - 1) * part / 8};
            assert_int_equal(build(setup, &cut, &polled), QUENCH_STOPPED);
            assert_int_equal(cut.polls, cut.last);
        }
        quench_frame_free(&plain);
        quench_frame_free(&polled);
        quench_test_setup_free(setup);
    }
}

#define ENTRY(kind, name) extern QUENCH_START(name);
#include "start.list"
#undef ENTRY

static void no_start_is_left_out(void **state)
{
    (void)state;
    const struct quench_start *starts[] = {
#define ENTRY(kind, name) &quench_start_##name,
#include "start.list"
        NULL};
    for (size_t s = 0; starts[s]; s++) {
        size_t c = 0;
        while (c < CASES && strcmp(cases[c].start, starts[s]->name) != 0)
            c++;
        if (c == CASES)
            fail_msg("add the start %s to the cases", starts[s]->name);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_start_ends_at_the_poll_that_asks_for_it),
        cmocka_unit_test(no_start_is_left_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
