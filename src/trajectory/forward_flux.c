#include "trajectory/forward_flux.h"

#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "trajectory/flux_estimates.h"

enum { FEWEST_SCOUTS = 12, FEWEST_INDEPENDENT = 12, MOST_EXTENSIONS = 4 };

int quench_flux_open(struct quench_forward_flux *flux, struct quench_flux_rules rules,
                     struct quench_key key, struct quench_error *error)
{
    *flux = (struct quench_forward_flux){
        .rules = rules,
        .random = quench_random_open(key, "forward flux"),
        .reached = quench_allocate(rules.target + 1, sizeof *flux->reached),
        .landed = quench_allocate(rules.target + 1, sizeof *flux->landed),
    };
    if (!flux->reached || !flux->landed)
        return quench_out_of_memory(error);
    return quench_metastable_open(&flux->search, rules.target, rules.aim, error);
}

/* The slot takes over the caller's hold. */
static void put(struct quench_forward_flux *flux, size_t slot, struct quench_crossing *crossing)
{
    quench_crossing_release(flux->held[slot]);
    flux->held[slot] = crossing;
}

static int keep(struct quench_forward_flux *flux, size_t slot, size_t size,
                const double *configuration, struct quench_error *error)
{
    bool is_trial = flux->phase == QUENCH_FLUX_TRYING;
    put(flux, slot,
        quench_crossing_make(is_trial ? flux->held[QUENCH_FLUX_ORIGIN] : NULL, size,
                             is_trial ? flux->leg_checks : 0, configuration, flux->rules.width));
    return flux->held[slot] ? QUENCH_OK : quench_out_of_memory(error);
}

static void begin_leg(struct quench_forward_flux *flux, struct quench_crossing *origin)
{
    put(flux, QUENCH_FLUX_ORIGIN, quench_crossing_hold(origin));
    flux->leg++;
    flux->leg_checks = 0;
}

/* Only the path stays, which ends at the first of the successes. */
static void conclude(struct quench_forward_flux *flux, enum quench_flux_phase phase)
{
    flux->phase = phase;
    for (size_t slot = QUENCH_FLUX_HOME; slot < QUENCH_FLUX_SLOTS; slot++)
        if (slot != QUENCH_FLUX_POOL || phase != QUENCH_FLUX_MEASURED)
            put(flux, slot, NULL);
}

/* The scouts go no further than this, so the spacing can about double at each interface. */
static void open_interface(struct quench_forward_flux *flux)
{
    size_t next = flux->completed, target = flux->rules.target;
    uint64_t last = flux->interface[next - 1];
    uint64_t before = next > 1 ? flux->interface[next - 2] : flux->search.basin;
    uint64_t furthest = last + 2 * (last - before) + 2;
    bool is_forced = next + 1 == QUENCH_MOST_INTERFACES || last + 1 == target;
    flux->interface[next] = is_forced || furthest > target ? target : furthest;
    flux->phase = is_forced ? QUENCH_FLUX_TRYING : QUENCH_FLUX_SCOUTING;
    flux->scouts = 0;
}

static void complete_interface(struct quench_forward_flux *flux)
{
    size_t done = flux->completed++;
    flux->pooled =
        flux->successes[done] < QUENCH_MOST_KEPT ? flux->successes[done] : QUENCH_MOST_KEPT;
    put(flux, QUENCH_FLUX_HOME, NULL);
    for (size_t k = 0; k < QUENCH_MOST_KEPT; k++) {
        put(flux, QUENCH_FLUX_POOL + k, flux->held[QUENCH_FLUX_NEXT_POOL + k]);
        flux->held[QUENCH_FLUX_NEXT_POOL + k] = NULL;
    }
    if (flux->interface[done] == flux->rules.target)
        conclude(flux, QUENCH_FLUX_MEASURED);
    else
        open_interface(flux);
}

/* Scouts are the pilot trials that place the next interface. Past the barrier they are expensive,
 * but there the first few are enough. */
static void end_scout(struct quench_forward_flux *flux)
{
    size_t at = flux->scouts++;
    for (; at > 0 && flux->scouted[at - 1] < flux->best; at--)
        flux->scouted[at] = flux->scouted[at - 1];
    flux->scouted[at] = flux->best;
    double wanted =
        fmin(fmax(floor((double)flux->rules.successes / 4), FEWEST_SCOUTS), QUENCH_MOST_SCOUTS);
    size_t rank = (size_t)ceil(flux->rules.aim * wanted);
    uint64_t level = flux->scouts >= rank ? flux->scouted[rank - 1] : 0;
    if ((double)flux->scouts < wanted && level < flux->interface[flux->completed])
        return;
    uint64_t last = flux->interface[flux->completed - 1];
    flux->interface[flux->completed] = level > last ? level : last + 1;
    flux->phase = QUENCH_FLUX_TRYING;
}

/* Trials are independent draws from the pool, so the first successes stand for all. Without a
 * configuration, the trial's origin has itself passed the interface. */
static int end_trial(struct quench_forward_flux *flux, size_t size, const double *configuration,
                     struct quench_error *error)
{
    size_t next = flux->completed, slot = QUENCH_FLUX_NEXT_POOL + flux->successes[next];
    bool has_crossed = size >= flux->interface[next];
    flux->trials[next]++;
    flux->successes[next] += has_crossed;
    if (has_crossed && slot < QUENCH_FLUX_SLOTS) {
        if (configuration)
            QUENCH_TRY(keep(flux, slot, size, configuration, error));
        else
            put(flux, slot, quench_crossing_hold(flux->held[QUENCH_FLUX_ORIGIN]));
    }
    if (flux->successes[next] == flux->rules.successes)
        complete_interface(flux);
    else if (quench_flux_bound(flux) < flux->rules.floor)
        conclude(flux, QUENCH_FLUX_BELOW_FLOOR);
    return QUENCH_OK;
}

/* Notes the size that a scout or a trial has now, and whether that ends it. */
static int follow(struct quench_forward_flux *flux, size_t size, const double *configuration,
                  bool *has_ended, struct quench_error *error)
{
    uint64_t goal = flux->interface[flux->completed];
    bool is_trial = flux->phase == QUENCH_FLUX_TRYING;
    while (flux->best < size && flux->best < goal) {
        flux->best++;
        flux->reached[flux->best] += is_trial;
        flux->landed[flux->best] += is_trial ? size : 0;
    }
    *has_ended = size >= goal || size <= flux->search.basin;
    if (*has_ended && is_trial)
        return end_trial(flux, size, configuration, error);
    if (*has_ended)
        end_scout(flux);
    return QUENCH_OK;
}

/* A configuration that jumped past the next interface has crossed it too, and succeeds at once. */
static int launch(struct quench_forward_flux *flux, struct quench_error *error)
{
    for (bool has_ended = true; has_ended && !quench_flux_is_over(flux);) {
        size_t drawn = quench_random_below(&flux->random, flux->pooled);
        struct quench_crossing *origin = flux->held[QUENCH_FLUX_POOL + drawn];
        begin_leg(flux, origin);
        flux->best = flux->interface[flux->completed - 1];
        QUENCH_TRY(follow(flux, origin->size, NULL, &has_ended, error));
    }
    return QUENCH_OK;
}

/* The run goes straight on, so that it counts the crossings of a steady state. It ends at a time
 * and not at a crossing, which would bias the flux. A window holds five crossings or more. */
static void begin_counting(struct quench_forward_flux *flux)
{
    const struct quench_metastable *search = &flux->search;
    double windows = fmax((double)flux->rules.successes / 2, QUENCH_FEWEST_WINDOWS);
    flux->phase = QUENCH_FLUX_COUNTING;
    flux->interface[0] = search->first;
    flux->checks_wanted = (uint64_t)(windows * (double)search->window);
    flux->is_armed = search->peak < search->first;
}

static int settle(struct quench_forward_flux *flux, struct quench_reading reading,
                  const double *configuration, struct quench_error *error)
{
    if (reading.size >= flux->rules.target) {
        quench_metastable_restart(&flux->search);
        if (flux->arrivals == QUENCH_MOST_STARTS)
            conclude(flux, QUENCH_FLUX_IMMEDIATE);
        else
            begin_leg(flux, NULL);
        return QUENCH_OK;
    }
    if (flux->leg_checks <= flux->rules.discarded)
        return QUENCH_OK;
    if (reading.size <= flux->search.basin)
        QUENCH_TRY(keep(flux, QUENCH_FLUX_HOME, reading.size, configuration, error));
    if (quench_metastable_add(&flux->search, reading))
        begin_counting(flux);
    return QUENCH_OK;
}

/* Every crossing has the same chance of being among those kept (reservoir sampling). */
static int count_crossing(struct quench_forward_flux *flux, size_t size,
                          const double *configuration, struct quench_error *error)
{
    size_t place = flux->successes[0]++;
    if (place >= QUENCH_MOST_KEPT)
        place = quench_random_below(&flux->random, place + 1);
    flux->is_armed = false;
    return place < QUENCH_MOST_KEPT
               ? keep(flux, QUENCH_FLUX_NEXT_POOL + place, size, configuration, error)
               : QUENCH_OK;
}

/* A window may have been short beside the slowest fluctuations, and then typical of nothing. So the
 * count is doubled, a few times at most, until the run is steady and has often forgotten its past.
 * The number of crossings has no say in this, unless there is none. */
static bool has_counted_enough(struct quench_forward_flux *flux)
{
    if (flux->checks_counted + flux->checks_away < flux->checks_wanted)
        return false;
    bool is_steady = quench_trend_drifts(&flux->trend) == 0 &&
                     quench_trend_independent(&flux->trend) >= FEWEST_INDEPENDENT;
    if (flux->successes[0] > 0 && (is_steady || flux->extensions >= MOST_EXTENSIONS))
        return true;
    flux->extensions++;
    flux->checks_wanted *= 2;
    return false;
}

static void commit_time(struct quench_forward_flux *flux)
{
    flux->checks_counted += flux->checks_away;
    flux->exposure += flux->exposure_away;
    flux->checks_away = 0;
    flux->exposure_away = 0;
}

/* The time of an excursion that reaches the target is growth and not waiting, so it is left out. */
static int count(struct quench_forward_flux *flux, struct quench_reading reading,
                 const double *configuration, struct quench_error *error)
{
    if (flux->is_armed && reading.size >= flux->interface[0])
        QUENCH_TRY(count_crossing(flux, reading.size, configuration, error));
    bool is_home = reading.size <= flux->search.basin;
    bool has_arrived = reading.size >= flux->rules.target;
    flux->checks_away = (has_arrived ? 0 : flux->checks_away) + 1;
    flux->exposure_away = (has_arrived ? 0 : flux->exposure_away) + reading.volume;
    if (has_arrived)
        begin_leg(flux, flux->held[QUENCH_FLUX_HOME]);
    if (is_home || has_arrived) {
        flux->is_armed = true;
        commit_time(flux);
    }
    quench_trend_add(&flux->trend,
                     (struct quench_reading){is_home, flux->home_energy, flux->home_volume});
    if (!has_counted_enough(flux))
        return QUENCH_OK;
    commit_time(flux);
    complete_interface(flux);
    return launch(flux, error);
}

int quench_flux_check(struct quench_forward_flux *flux, struct quench_reading reading,
                      const double *configuration, struct quench_error *error)
{
    flux->leg_checks++;
    if (flux->phase <= QUENCH_FLUX_COUNTING) {
        if (reading.size <= flux->search.basin) {
            flux->home_energy = reading.energy;
            flux->home_volume = reading.volume;
        }
        flux->waited += reading.volume;
        flux->arrivals += reading.size >= flux->rules.target;
        return (flux->phase == QUENCH_FLUX_SETTLING ? settle : count)(flux, reading, configuration,
                                                                      error);
    }
    bool has_ended;
    QUENCH_TRY(follow(flux, reading.size, configuration, &has_ended, error));
    return has_ended ? launch(flux, error) : QUENCH_OK;
}

int quench_flux_transfer(struct quench_forward_flux *flux, struct quench_archive *archive,
                         struct quench_error *error)
{
    const struct {
        const char *name;
        enum quench_type type;
        void *data;
        size_t count;
    } fields[] = {
        {"random", QUENCH_U64, flux->random.state, 4},
        {"phase", QUENCH_U64, &flux->phase, 1},
        {"leg", QUENCH_U64, &flux->leg, 1},
        {"leg_checks", QUENCH_U64, &flux->leg_checks, 1},
        {"pooled", QUENCH_U64, &flux->pooled, 1},
        {"arrivals", QUENCH_U64, &flux->arrivals, 1},
        {"waited", QUENCH_F64, &flux->waited, 1},
        {"checks_wanted", QUENCH_U64, &flux->checks_wanted, 1},
        {"checks_counted", QUENCH_U64, &flux->checks_counted, 1},
        {"checks_away", QUENCH_U64, &flux->checks_away, 1},
        {"exposure", QUENCH_F64, &flux->exposure, 1},
        {"exposure_away", QUENCH_F64, &flux->exposure_away, 1},
        {"is_armed", QUENCH_U64, &flux->is_armed, 1},
        {"home_energy", QUENCH_F64, &flux->home_energy, 1},
        {"home_volume", QUENCH_F64, &flux->home_volume, 1},
        {"extensions", QUENCH_U64, &flux->extensions, 1},
        {"completed", QUENCH_U64, &flux->completed, 1},
        {"interface", QUENCH_U64, flux->interface, QUENCH_MOST_INTERFACES},
        {"trials", QUENCH_U64, flux->trials, QUENCH_MOST_INTERFACES},
        {"successes", QUENCH_U64, flux->successes, QUENCH_MOST_INTERFACES},
        {"scouts", QUENCH_U64, &flux->scouts, 1},
        {"scouted", QUENCH_U64, flux->scouted, QUENCH_MOST_SCOUTS},
        {"best", QUENCH_U64, &flux->best, 1},
        {"reached", QUENCH_U64, flux->reached, flux->rules.target + 1},
        {"landed", QUENCH_U64, flux->landed, flux->rules.target + 1},
    };
    archive->scope = "settling";
    quench_metastable_transfer(&flux->search, archive);
    archive->scope = "forward_flux";
    for (size_t k = 0; k < sizeof fields / sizeof *fields; k++)
        quench_archive_field(archive, fields[k].name, fields[k].type, fields[k].data,
                             fields[k].count);
    quench_trend_transfer(&flux->trend, archive);
    return quench_crossings_transfer(flux->held, QUENCH_FLUX_SLOTS, flux->rules.width, archive,
                                     error);
}

void quench_flux_close(struct quench_forward_flux *flux)
{
    for (size_t slot = 0; slot < QUENCH_FLUX_SLOTS; slot++)
        put(flux, slot, NULL);
    quench_metastable_close(&flux->search);
    free(flux->reached);
    free(flux->landed);
}
