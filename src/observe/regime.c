/* The dynamic regimes of Haxton, Hedges and Whitelam (2015), and the states that their map does not
 * name. The paper gives no thresholds; the presets sort its example points as it does. */
#include <math.h>

#include "model/ensemble.h"
#include "model/mixture.h"
#include "observe/crystallinity.h"
#include "observe/declare.h"
#include "observe/laves.h"
#include "observe/nucleation.h"
#include "particles/box.h"

/* In the order of flag_meanings. Result files hold these numbers, so new ones go last. */
enum regime {
    GAS,
    LIQUID,
    GEL,
    ONE_STEP,
    TWO_STEP,
    UNCLASSIFIED,
    PARTLY_CRYSTALLINE,
    AMORPHOUS_DROP,
    CRYSTAL,
    FLUID,
    AGGREGATES,
};

/* Packing fractions. Above the first no state is a gas, and above the second none is a drop. */
static const double DILUTE[2] = {0.2, 0.3}, DENSE[2] = {0.35, 0.5}; /* of spheres, and of discs */

/* Discs have no signatures of a liquid, but are condensed from so many bonds per particle. */
static const double CONDENSED_DISCS = 1.5;

/* Cohesion is -U / NkT, which is 2 to 2.5 at the critical points of simple fluids. */
static const double HOT_COHESION = 1.5, LIQUID_COHESION = 2.5;

/* An arrested state has bonds of this many kT, and keeps this share of its neighbours in a run
 * that is long enough for a mobile one to lose them. */
static const double STRONG_BOND = 2, ARRESTED_SURVIVAL = 0.5, LONG_ENOUGH = 100;

/* Where survival cannot tell, only bonds of this many kT are taken to hold a network still. */
static const double LASTING_BOND = 3;

/* A compact cluster's radius of gyration, over that of a ball with a liquid's packing fraction. */
static const double COMPACT_GYRATION = 1.5, BALL_PACKING[2] = {0.55, 0.7};

/* A liquid could have come and gone between two samples whose crystallinities differ by more. */
static const double RESOLVED_GROWTH = 0.25;

#define THRESHOLD(name, value, text)                                                               \
    {                                                                                              \
        .key = (name), .kind = QUENCH_REAL, .unit = "1", .preset = (value), .min = 0, .max = 1000, \
        .help = (text)                                                                             \
    }

static const struct quench_parameter parameters[] = {
    THRESHOLD("run.two_step_threshold", "0.35",
              "crystallisation counts as two-step if n_200 (a measure of liquid order) reached "
              "this value beforehand"),
    THRESHOLD("run.gel_threshold", "1.5",
              "a final state can count as a gel or, if compact, an amorphous drop when n_323 + "
              "n_434 + n_545 + n_555 is at least this value"),
    THRESHOLD("run.liquid_threshold", "0.2",
              "a final state can count as a liquid when n_200 is at least this value"),
    THRESHOLD("run.wide_well", "0.27",
              "a well counts as wide if lambda (or the bond length minus 1) exceeds this value; "
              "in a wide well, a weakly bound state may be left unclassified"),
    THRESHOLD("run.gas_threshold", "2",
              "in a wide well, a state with at least this many bonds per particle counts as a "
              "liquid or unclassified rather than a gas"),
    THRESHOLD(
        "run.partial_threshold", "0.2",
        "a final state counts as partly crystalline when ordered_fraction is at least this value"),
    {0},
};

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    (void)subject;
    static const struct quench_output regime = {
        "regime", "1", "dynamic regime", .map = QUENCH_MAP_MODE,
        .flag_meanings = "gas liquid gel one-step two-step unclassified partly-crystalline "
                         "amorphous-drop crystal fluid aggregates"};
    quench_record_declare(record, &regime, 1);
}

/* One sample of a trajectory. */
struct moment {
    const struct quench_system *system;
    const struct quench_record *record;
    size_t sample;
};

static double seen(struct moment at, const char *name)
{
    return quench_record_get(at.record, name, at.sample);
}

static double setting(struct moment at, const char *key)
{
    return quench_number(&at.system->settings, key);
}

static double particle_volume(const struct quench_system *system)
{
    return quench_mean_volume(system) *
           pow(system->potential.contact, quench_dimensions_of(system));
}

/* A job that gives exactly this packing fraction is not above it, however its box was rounded. */
static bool is_packed_above(struct moment at, const double limits[2])
{
    double volume =
        quench_holds_pressure(at.system) ? seen(at, "volume") : quench_volume(at.system->box);
    double packing = particle_volume(at.system) * (double)at.system->count / volume;
    return packing > limits[quench_has_discs(at.system)] * (1 + 1e-9);
}

static bool is_dense(struct moment at)
{
    return is_packed_above(at, DENSE);
}

static double cohesion(struct moment at)
{
    return -seen(at, "energy") / setting(at, "system.temperature");
}

static double bonds_per_particle(struct moment at)
{
    return seen(at, "bonds") / (double)at.system->count;
}

/* Long bonds have more common neighbours in a liquid than any of the paper's signatures, and have
 * those signatures in a gas. */
static bool has_long_bonds(struct moment at)
{
    return at.system->potential.bond > 1 + setting(at, "run.wide_well") + 1e-9;
}

static bool is_well_bonded(struct moment at)
{
    if (quench_has_discs(at.system))
        return bonds_per_particle(at) >= CONDENSED_DISCS;
    return has_long_bonds(at) && bonds_per_particle(at) >= setting(at, "run.gas_threshold");
}

static bool shows_liquid_step(struct moment at)
{
    bool has_signature = seen(at, "n_200") >= setting(at, "run.two_step_threshold");
    if (!has_long_bonds(at) && !quench_has_discs(at.system))
        return has_signature && cohesion(at) >= HOT_COHESION;
    bool is_disordered = quench_order_at(at.system, at.record, at.sample) < 0.1;
    return cohesion(at) >= LIQUID_COHESION &&
           (has_signature || (is_disordered && is_well_bonded(at)));
}

/* The steps are those from a gas, and only what precedes the crystal counts: its surface has a
 * liquid's signature too. A random start is no liquid, whatever bonds it has by chance. */
static enum regime pathway(struct moment last)
{
    size_t first = quench_first_crystal(last.system, last.record, last.sample + 1);
    if (is_dense(last) || cohesion(last) < HOT_COHESION || quench_has_jumps(last.system))
        return CRYSTAL;
    double before = 0;
    bool is_resolved = first > 0;
    for (struct moment at = {last.system, last.record, 0}; at.sample <= first; at.sample++) {
        if (at.sample > 0 && at.sample < first && shows_liquid_step(at))
            return TWO_STEP;
        double now = quench_crystallinity_at(at.system, at.record, at.sample);
        is_resolved = is_resolved && now - before <= RESOLVED_GROWTH;
        before = now;
    }
    return is_resolved ? ONE_STEP : CRYSTAL;
}

/* Of a strongly bonded state that is arrested, or as full of tetrahedra as a gel. */
static enum regime by_shape(struct moment at, bool is_arrested)
{
    if (isnan(seen(at, "percolates")))
        return UNCLASSIFIED; /* a sample from a release that did not measure shapes */
    double largest = seen(at, "largest_cluster");
    int dimensions = quench_dimensions_of(at.system);
    double filled = largest * particle_volume(at.system) / BALL_PACKING[dimensions == 2];
    double radius = quench_side_of(filled / quench_ball_volume(1, dimensions), dimensions);
    bool is_whole = 2 * largest >= (double)at.system->count;
    if (is_whole && seen(at, "largest_cluster_gyration") <
                        COMPACT_GYRATION * sqrt(dimensions / (dimensions + 2.0)) * radius)
        return AMORPHOUS_DROP;
    if (seen(at, "neighbour_survival") < ARRESTED_SURVIVAL)
        return LIQUID;
    if (!is_arrested && cohesion(at) < LASTING_BOND * bonds_per_particle(at))
        return UNCLASSIFIED;
    return is_whole || seen(at, "percolates") > 0 ? GEL : AGGREGATES;
}

static enum regime disordered(struct moment at)
{
    double survival = seen(at, "neighbour_survival"), bonds = bonds_per_particle(at);
    bool is_strong = cohesion(at) >= fmax(HOT_COHESION, STRONG_BOND * bonds);
    bool is_arrested =
        is_strong && survival >= ARRESTED_SURVIVAL && seen(at, "time") >= LONG_ENOUGH;
    /* Even a hot fluid has a gel's signatures if it is this dense. */
    if (is_dense(at))
        return is_arrested ? GEL : FLUID;
    bool is_dilute = !is_packed_above(at, DILUTE);
    if (cohesion(at) < HOT_COHESION)
        return is_dilute ? GAS : FLUID;
    bool is_polytetrahedral =
        seen(at, "n_323") + seen(at, "n_434") + seen(at, "n_545") + seen(at, "n_555") >=
        setting(at, "run.gel_threshold");
    if (is_arrested || (is_strong && is_polytetrahedral))
        return by_shape(at, is_arrested);
    bool is_condensed = is_polytetrahedral || is_well_bonded(at) ||
                        seen(at, "n_200") >= setting(at, "run.liquid_threshold");
    if (!is_condensed)
        return is_dilute ? GAS : FLUID;
    if (has_long_bonds(at) && cohesion(at) < LIQUID_COHESION)
        return is_dilute ? UNCLASSIFIED : FLUID;
    return LIQUID;
}

static enum regime classify(struct moment last)
{
    if (quench_laves_share(last.record, last.sample) >= setting(last, "run.crystal_threshold"))
        return CRYSTAL;
    if (quench_is_crystal(last.system, last.record, last.sample))
        return pathway(last);
    if (fmax(quench_order_at(last.system, last.record, last.sample),
             quench_laves_share(last.record, last.sample)) >=
        setting(last, "run.partial_threshold"))
        return PARTLY_CRYSTALLINE;
    return disordered(last);
}

static int summarise(const struct quench_subject *subject, const void *state, size_t samples,
                     struct quench_record *record, struct quench_error *error)
{
    (void)state, (void)error;
    if (samples > 0)
        quench_record_put(record, "regime", 0,
                          classify((struct moment){subject->system, record, samples - 1}));
    return QUENCH_OK;
}

QUENCH_OBSERVER(regime) = {
    .name = "regime",
    .help = "Classifies each trajectory by its final state: gas, liquid, gel, crystal and so on. "
            "In the keys below, n_abc is the number of bonds per particle with the signature abc; "
            "see `quench help signatures`.",
    .parameters = parameters,
    .stage = 1,
    .applies = quench_has_bonded_spheres,
    .declare = declare,
    .summarise = summarise,
};
