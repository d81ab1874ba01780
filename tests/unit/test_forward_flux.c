/* The sampler on a Markov chain whose rate is known exactly. Its size jumps, often past several
 * interfaces, and it has a slow second variable that the size does not show. */
#include <math.h>
#include <stdlib.h>

#include <gsl/gsl_linalg.h>

#include "analysis/maps.h"
#include "support/frame_support.h"
#include "trajectory/flux_estimates.h"
#include "trajectory/forward_flux.h"

enum { TARGET = 40, TOP = 26, JUMP = 3, STATES = 2 * TARGET };
enum { GROW, LEAP, TURN, SHRINK, MOVES };
static const double VOLUME = 7;

struct toy {
    double size, is_compact;
};

struct experiment {
    size_t successes;
    double aim, floor;
    int steps;        /* between two checks */
    bool drops;       /* the planted bias: a trial that skips an interface is thrown away */
    bool is_downhill; /* there is no barrier */
};

static double chance_of(struct toy at, int move)
{
    double grow = at.size < TOP ? 0.18 + 0.08 * at.is_compact : 0.6;
    const double chances[] = {[GROW] = grow, [LEAP] = 0.02, [TURN] = 0.05, [SHRINK] = 0.93 - grow};
    return chances[move];
}

static struct toy after(struct toy at, int move)
{
    const double change[] = {[GROW] = 1, [LEAP] = JUMP, [TURN] = 0, [SHRINK] = -1};
    return (struct toy){fmax(at.size + change[move], 0),
                        move == TURN ? 1 - at.is_compact : at.is_compact};
}

/* The mean steps to the target or, if `committor`, the chance of getting there before size 0. */
static void solve(bool committor, double answer[STATES])
{
    double matrix[STATES][STATES] = {{0}};
    for (int s = 0; s < STATES; s++) {
        const struct toy at = {s % TARGET, s >= TARGET};
        matrix[s][s] = 1;
        answer[s] = !committor;
        for (int move = 0; move < MOVES && !(committor && at.size == 0); move++) {
            struct toy to = after(at, move);
            if (to.size < TARGET)
                matrix[s][(int)(to.size + TARGET * to.is_compact)] -= chance_of(at, move);
            else
                answer[s] += committor * chance_of(at, move);
        }
    }
    gsl_matrix_view left = gsl_matrix_view_array(*matrix, STATES, STATES);
    gsl_vector_view right = gsl_vector_view_array(answer, STATES);
    gsl_linalg_HH_svx(&left.matrix, &right.vector);
}

static double exact_rate(void)
{
    double steps[STATES];
    solve(false, steps);
    return 1 / (VOLUME * steps[0]);
}

static struct toy step(struct toy at, const struct experiment *how, struct quench_random *random)
{
    double left = quench_random_uniform(random);
    int move = 0;
    while (move < SHRINK && (left -= chance_of(at, move)) > 0)
        move++;
    return after(at, how->is_downhill && move == SHRINK ? GROW : move);
}

struct walk {
    struct quench_forward_flux flux;
    struct quench_random random;
    struct toy at;
    uint64_t leg;
};

static void walk_open(struct walk *walk, const struct experiment *how, int seed)
{
    const struct quench_flux_rules rules = {TARGET, how->successes, 2, how->aim, how->floor, 0};
    *walk = (struct walk){.random = seeded_stream(seed)};
    must(quench_flux_open(&walk->flux, rules, quench_key_mix_number((struct quench_key){{0}}, seed),
                          &error));
}

static void walk_on(struct walk *walk, const struct experiment *how, uint64_t checks)
{
    struct quench_forward_flux *flux = &walk->flux;
    struct quench_error error;
    for (; checks > 0 && !quench_flux_is_over(flux); checks--) {
        const struct quench_crossing *origin = flux->held[QUENCH_FLUX_ORIGIN];
        if (walk->leg != flux->leg)
            walk->at = origin ? (struct toy){origin->configuration[0], origin->configuration[1]}
                              : (struct toy){0, 0};
        walk->leg = flux->leg;
        for (int k = 0; k < how->steps; k++)
            walk->at = step(walk->at, how, &walk->random);
        struct quench_reading reading = {(size_t)walk->at.size, -walk->at.is_compact, VOLUME};
        if (how->drops && flux->phase == QUENCH_FLUX_TRYING && reading.size < TOP &&
            reading.size > flux->interface[flux->completed] + 1)
            reading.size = 0;
        const double configuration[] = {walk->at.size, walk->at.is_compact};
        if (quench_flux_check(flux, reading, configuration, &error) != QUENCH_OK)
            fail_msg("%s", error.message);
    }
}

/* The mean rate over the exact one. */
static struct quench_statistic measure(struct experiment how, size_t replicas, double *critical)
{
    double *rates = calloc(replicas, sizeof *rates), exact = exact_rate();
    *critical = 0;
    for (size_t k = 0; k < replicas; k++) {
        struct walk walk;
        walk_open(&walk, &how, (int)k);
        walk_on(&walk, &how, UINT64_MAX);
        rates[k] = quench_flux_rate(&walk.flux) / how.steps / exact;
        *critical += quench_flux_critical_size(&walk.flux) / (double)replicas;
        quench_flux_close(&walk.flux);
    }
    struct quench_statistic found = quench_map_combine(QUENCH_MAP_MEAN, rates, NULL, replicas);
    free(rates);
    assert_true(found.support == (double)replicas);
    return found;
}

static void the_rate_is_unbiased_wherever_the_interfaces_and_the_checks_fall(void **state)
{
    (void)state;
    const struct experiment cases[] = {{.successes = 20, .aim = 0.25, .steps = 1},
                                       {.successes = 20, .aim = 0.6, .steps = 1},
                                       {.successes = 20, .aim = 0.1, .steps = 1},
                                       {.successes = 20, .aim = 0.25, .steps = 4}};
    double committor[STATES], critical;
    solve(true, committor);
    int half = 0;
    while (committor[half] + committor[TARGET + half] < 1)
        half++;
    assert_true(exact_rate() * VOLUME < 1e-6);
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        struct quench_statistic found =
            measure(cases[k], 200 * (size_t)cases[k].steps + 100, &critical);
        assert_true(found.error < 0.1);
        must_be_near(found.value, 1, 3.5 * found.error);
        must_be_near(critical, half - 0.5, 1);
    }
}

static void dropping_frames_that_skip_an_interface_would_be_noticed(void **state)
{
    (void)state;
    double critical;
    struct quench_statistic found =
        measure((struct experiment){.successes = 12, .aim = 0.25, .steps = 1, .drops = true}, 150,
                &critical);
    assert_true(found.value < 1 - 7 * found.error);
}

static void the_bound_holds_whenever_the_calculation_stops(void **state)
{
    (void)state;
    const struct experiment how = {.successes = 12, .aim = 0.25, .steps = 1};
    double exact = exact_rate();
    int looks = 0, misses = 0;
    for (int seed = 0; seed < 100; seed++) {
        struct walk walk;
        walk_open(&walk, &how, seed);
        for (walk_on(&walk, &how, 100); !quench_flux_is_over(&walk.flux); looks++) {
            assert_true(isnan(quench_flux_rate(&walk.flux)));
            misses += !(quench_flux_bound(&walk.flux) > exact);
            walk_on(&walk, &how, 100);
        }
        assert_true(quench_flux_bound(&walk.flux) < 1e3 * exact);
        quench_flux_close(&walk.flux);
    }
    assert_true(looks > 1000 && misses < 0.05 * looks);
}

static void it_ends_early_without_a_barrier_or_below_the_floor(void **state)
{
    (void)state;
    const struct experiment cases[] = {
        {.successes = 12, .aim = 0.25, .steps = 1, .is_downhill = true},
        {.successes = 12, .aim = 0.25, .steps = 1, .floor = 1e-5}};
    struct walk walk;
    for (int k = 0; k < 2; k++) {
        walk_open(&walk, &cases[k], 1);
        walk_on(&walk, &cases[k], UINT64_MAX);
        assert_int_equal(walk.flux.phase, k ? QUENCH_FLUX_BELOW_FLOOR : QUENCH_FLUX_IMMEDIATE);
        assert_true(isnan(quench_flux_rate(&walk.flux)));
        assert_true(k == 0 || quench_flux_bound(&walk.flux) < 1e-5);
        quench_flux_close(&walk.flux);
    }
}

/* Replaces the sampler by one loaded from its saved state, and returns the size of that. */
static size_t reload(struct walk *walk, const struct experiment *how)
{
    struct quench_archive archive = {0};
    struct walk fresh;
    must(quench_flux_transfer(&walk->flux, &archive, &error));
    quench_flux_close(&walk->flux);
    walk_open(&fresh, how, -1);
    archive.loading = true;
    must(quench_flux_transfer(&fresh.flux, &archive, &error));
    walk->flux = fresh.flux;
    free(archive.bytes);
    return archive.size;
}

static void saving_and_loading_changes_nothing(void **state)
{
    (void)state;
    const struct experiment how = {.successes = 12, .aim = 0.25, .steps = 1};
    struct walk whole, broken;
    walk_open(&whole, &how, 3);
    walk_open(&broken, &how, 3);
    walk_on(&whole, &how, UINT64_MAX);
    while (!quench_flux_is_over(&broken.flux)) {
        walk_on(&broken, &how, 37);
        reload(&broken, &how);
    }
    assert_true(quench_flux_rate(&whole.flux) == quench_flux_rate(&broken.flux));
    assert_true(quench_flux_critical_size(&whole.flux) == quench_flux_critical_size(&broken.flux));
    const struct quench_crossing *a = whole.flux.held[QUENCH_FLUX_POOL];
    const struct quench_crossing *b = broken.flux.held[QUENCH_FLUX_POOL];
    assert_true(a->size >= TARGET);
    for (; a && b; a = a->parent, b = b->parent) {
        assert_true(a->size == b->size && a->checks == b->checks);
        assert_true(b->configuration[0] == (double)b->size);
    }
    assert_true(!a && !b);
    quench_flux_close(&whole.flux);
    quench_flux_close(&broken.flux);
}

static void the_state_does_not_grow_with_the_trials(void **state)
{
    (void)state;
    size_t most[2] = {0};
    for (int k = 0; k < 2; k++) {
        const struct experiment how = {.successes = k ? 5000 : 500, .aim = 0.25, .steps = 1};
        struct walk walk;
        walk_open(&walk, &how, 5);
        while (!quench_flux_is_over(&walk.flux)) {
            walk_on(&walk, &how, 200 * how.successes);
            size_t size = reload(&walk, &how);
            most[k] = size > most[k] ? size : most[k];
        }
        quench_flux_close(&walk.flux);
    }
    assert_true(2 * most[1] < 3 * most[0]);
}

static void one_replica_that_stopped_short_makes_the_map_a_bound(void **state)
{
    (void)state;
    const double rates[] = {2, 4, NAN, NAN}, bounds[] = {NAN, NAN, NAN, 9};
    struct quench_statistic all = quench_map_combine(QUENCH_MAP_BOUNDED, rates, bounds, 3);
    assert_true(all.value == 3 && all.error == 1 && all.support == 2 && isnan(all.bound));
    struct quench_statistic some = quench_map_combine(QUENCH_MAP_BOUNDED, rates, bounds, 4);
    assert_true(isnan(some.value) && isnan(some.error));
    must_be_near(some.bound, (2 * (3 + 1.645) + 9) / 3, 1e-12);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_rate_is_unbiased_wherever_the_interfaces_and_the_checks_fall),
        cmocka_unit_test(dropping_frames_that_skip_an_interface_would_be_noticed),
        cmocka_unit_test(the_bound_holds_whenever_the_calculation_stops),
        cmocka_unit_test(it_ends_early_without_a_barrier_or_below_the_floor),
        cmocka_unit_test(saving_and_loading_changes_nothing),
        cmocka_unit_test(the_state_does_not_grow_with_the_trials),
        cmocka_unit_test(one_replica_that_stopped_short_makes_the_map_a_bound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
