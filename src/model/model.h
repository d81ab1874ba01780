/* A model is a potential and its parameters. One file defines it with QUENCH_MODEL. */
#ifndef QUENCH_MODEL_MODEL_H
#define QUENCH_MODEL_MODEL_H

#include <quench/frame.h>

#include "core/isa.h"
#include "core/settings.h"
#include "core/stop.h"

/* Limits on what a model of long range gives by default: its bond distance beyond contact, which
 * stays short of a crystal's second shell, and its step. */
#define QUENCH_FIRST_GAP 0.35
#define QUENCH_LONGEST_STEP 0.3

struct quench_knot {
    double distance, energy;
};

struct quench_potential;
struct quench_pair;
struct quench_patches;
struct quench_neighbours;
struct quench_pair_table;

/* The batch functions of model/interaction.h, which may read and write QUENCH_PADDING entries too
 * many. A screen lists the partners that may interact, and returns their number; it is cheap, and
 * may keep too many. Energies are in epsilon, and QUENCH_OVERLAP where hard cores overlap. */
typedef uint32_t quench_screen(const struct quench_potential *potential,
                               const struct quench_neighbours *batch, uint32_t *kept);
typedef void quench_energies(const struct quench_potential *potential,
                             const struct quench_neighbours *batch, float *energies);

/* Distances here are reduced: r divided by the pair's mean diameter. */
struct quench_potential {
    double core;    /* pairs closer than this overlap; 0 without a hard core */
    double range;   /* the energy is 0 beyond this */
    double bond;    /* pairs within this count as neighbours in the structural analysis */
    double contact; /* a random start keeps pairs this far apart */
    double depth;   /* of a square well: 1, or 0 for hard spheres */
    double size_ratio, large_fraction; /* of spheres of diameter 1 and smaller ones; else 1 and 1 */
    double widest;                     /* quench_widest() of the system, for the batch functions */
    bool is_square_well, is_on_lattice; /* see the functions below */

    /* u(r) in epsilon, INFINITY inside the core; for set-up and analysis, not for hot loops. */
    double (*energy)(const struct quench_potential *potential, double distance);

    /* The same for many pairs at once, from their squared distances; see model/pairs.h. The
     * arrays are padded to a multiple of QUENCH_PAIRS. */
    void (*energies)(const struct quench_potential *potential, const double *squared,
                     double *energies, size_t count);

    /* Optional: u is linear between these, which ascend from the core or before it to the range.
     * The pressure and EDMC find the steps and extrema of u from them. They lie in `data`. */
    const struct quench_knot *knots;
    size_t knot_count;

    /* Oriented particles only: the energy of a pair between the core and the range, and the three
     * directions in a particle's own frame that it is told of. */
    double (*pair_energy)(const struct quench_potential *potential, const struct quench_pair *pair);
    const double (*body_axes)[3];

    /* Optional, for oriented particles: see model/bond_rule.h and model/patches.h. */
    bool (*is_bonded)(const struct quench_potential *potential, const struct quench_pair *pair,
                      double temperature);
    const struct quench_patches *patches;

    /* They are spheres, which may differ in species and size, or lie in a plane. */
    bool is_patchy_sphere;

    /* Optional, for B2: exp(-beta u) between the core and the range, averaged over the orientations
     * of both. `is_flat_well` says that it does not depend on the distance there. */
    double (*mean_boltzmann)(const struct quench_potential *potential, size_t first_species,
                             size_t second_species, double distance, double beta);
    bool is_flat_well;

    /* Optional: faster than those made from the functions above, for each vector path. */
    quench_screen *batch_screen[QUENCH_ISA_COUNT];
    quench_energies *batch_energies[QUENCH_ISA_COUNT];

    /* Optional. Refuses a given first frame that the model cannot start from. */
    int (*check_frame)(const struct quench_frame *frame, struct quench_error *error);

    double constant[8]; /* the model's own */
    void *data;         /* the model's own, one block that is released with free() */

    /* NULL if all pairs of species are alike. Otherwise this potential only bounds theirs: it has
     * the least core, the greatest range, bond and contact, and the lowest energy of any. */
    struct quench_pair_table *pairs;

    /* In a pair table: u(r) is `epsilon` times the shape's u(r / scale). */
    const struct quench_potential *shape;
    double epsilon, scale;
};

/* A potential for each pair of species. Pairs that are alike are of one kind. */
struct quench_pair_table {
    size_t species_count, kind_count, shape_count;
    uint16_t *kind_of; /* [first species * species_count + second] */
    struct quench_potential *kinds, *shapes;
    double widest_core;
    bool has_square_wells; /* and nothing else */
};

static inline bool quench_has_pair_table(const struct quench_potential *potential)
{
    return potential->pairs != NULL;
}

static inline size_t quench_pair_kind_count(const struct quench_potential *potential)
{
    return potential->pairs ? potential->pairs->kind_count : 1;
}

static inline size_t quench_pair_kind(const struct quench_potential *potential,
                                      size_t first_species, size_t second_species)
{
    const struct quench_pair_table *pairs = potential->pairs;
    return pairs ? pairs->kind_of[first_species * pairs->species_count + second_species] : 0;
}

static inline const struct quench_potential *
quench_kind_potential(const struct quench_potential *potential, size_t kind)
{
    return potential->pairs ? &potential->pairs->kinds[kind] : potential;
}

/* Complete in itself: its lengths and energies include the pair's own parameters. */
static inline const struct quench_potential *
quench_pair_potential(const struct quench_potential *potential, size_t first_species,
                      size_t second_species)
{
    return quench_kind_potential(potential,
                                 quench_pair_kind(potential, first_species, second_species));
}

static inline double quench_widest_core(const struct quench_potential *potential)
{
    return potential->pairs ? potential->pairs->widest_core : potential->core;
}

/* What a model can do. Code asks these, never which model it has. */

/* Its particles have orientations, on which the energy depends. */
static inline bool quench_is_oriented(const struct quench_potential *potential)
{
    return potential->body_axes != NULL;
}

static inline bool quench_is_on_lattice(const struct quench_potential *potential)
{
    return potential->is_on_lattice;
}

/* Spheres in continuous space, whose energy is a function of their distance alone. */
static inline bool quench_is_isotropic(const struct quench_potential *potential)
{
    return !quench_is_oriented(potential) && !quench_is_on_lattice(potential);
}

/* That function is a hard core, then -depth out to the range. Hard spheres have no depth. */
static inline bool quench_is_square_well(const struct quench_potential *potential)
{
    return potential->is_square_well;
}

struct quench_species {
    char name[QUENCH_SPECIES_NAME_SIZE];
    double fraction, diameter; /* its share of the particles, and their mean diameter */
};

/* See model/mixture.h. A zeroed one is a single species of diameter 1. */
struct quench_mixture {
    size_t species_count;
    struct quench_species species[QUENCH_MAX_SPECIES];
    bool is_listed; /* by model.species */
    double
        polydispersity; /* within each species: the diameter's standard deviation over its mean */
    double widest;      /* no diameter exceeds this */
};

/* One grid point, as starts, methods and observables see it. */
struct quench_system {
    struct quench_settings settings;
    struct quench_potential potential;
    struct quench_mixture mixture;
    size_t count;
    double box[3];  /* in two dimensions box[2] is 1 */
    int dimensions; /* 2 for discs; the lattice gas has rules of its own, and leaves it at 3 */
    double beta_pressure; /* 0 at constant volume */
    enum quench_isa isa;
    struct quench_stop stop; /* for the start to poll */
};

static inline double quench_widest(const struct quench_system *system)
{
    return system->mixture.widest > 0 ? system->mixture.widest : 1;
}

/* No two particles interact from further apart than this. */
static inline double quench_reach(const struct quench_system *system)
{
    return system->potential.range * quench_widest(system);
}

struct quench_model {
    const char *name; /* model.type */
    const char *help;
    const struct quench_parameter *parameters;
    bool has_lattice; /* so it takes no sizes or dimensions from a frame file */

    /* Checks the model's values, fills in the potential (which arrives with a single size and all
     * else zero), and gives method.* keys the defaults of the model's paper. It runs before the
     * count and the box are known; a lattice sets both itself. Where pairs of species have values
     * of their own, it also runs on a copy of the system for each such set of values. */
    int (*resolve)(struct quench_system *system, struct quench_error *error);
};

/* The build gathers every line that begins with this macro into the registry. */
#define QUENCH_MODEL(name) const struct quench_model quench_model_##name

#endif
