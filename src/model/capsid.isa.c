/* The B3 capsid that Whitelam et al. (2009) simulate in section V. They cite the model without
 * defining it, so this is a reconstruction; docs/methods/capsid.md has the formulas. The batch
 * functions come first, in single precision. The definition that they follow comes after them. */
#include "model/capsid.h"

#include <gsl/gsl_poly.h>

#include "core/error.h"
#include "core/memory.h"
#include "model/interaction.h"
#include "model/pose_lanes.h"

#define CONTACT 1.122462048309373 /* 2^(1/6): two bond vectors, end to end */

/* A pair takes four lanes: its three attractions, and its repulsion. Every step is symmetric in the
 * two subunits. */
enum { ALIGNMENT_TERMS = 9 };

struct capsid_constants {
    struct quench_capsid model;
    quench_point reach; /* the squared gap at which a term ends */
    quench_point core, strength, shift;
    float widest_chord;               /* |a + b|^2 of two directions theta_max from antiparallel */
    float per_bend;                   /* scales 1 - cos(theta / 2) to run up to 2 */
    float alignment[ALIGNMENT_TERMS]; /* cos(pi theta / 2 theta_max) in powers of that, less 1 */
};

QUENCH_INLINE floats at_least(floats values, float least)
{
    return (floats)choose(values < least, (words)all_floats(least), (words)values);
}

/* The directions a and b that meet in each lane, and the squares of a + b, of a - b, and of the
 * gap between the tips. Lane 3 has no vectors, so its gap is the line of centres. */
struct meeting {
    floats line[3], a[3], b[3];
    floats chord, spread, gap;
    unsigned active; /* the lanes whose terms are within their cut-offs */
};

QUENCH_INLINE struct meeting meet(const struct capsid_constants *constants,
                                  const struct quench_particles *all, struct quench_pose own,
                                  const uint32_t *partner)
{
    floats sum[3], span[3], gap[3];
    struct meeting m;
    lines_to(all, repeated((quench_point)own.at), partner, m.line);
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        m.a[k] = WITHIN_PAIRS(repeated(own.axes[k]), 1, 0, 2, 3);
        m.b[k] = part_of(all->poses, partner, k);
        sum[k] = m.b[k] + m.a[k];
        span[k] = m.b[k] - m.a[k];
        gap[k] = m.line[k] + span[k] * (float)(CONTACT / 2);
    }
    m.chord = lane_dot(sum, sum);
    m.spread = lane_dot(span, span);
    m.gap = lane_dot(gap, gap);
    m.active = floats_below(m.chord, all_floats(constants->widest_chord)) &
               floats_below(m.gap, repeated(constants->reach));
    return m;
}

/* (1 + cos(pi theta / theta_max)) / 2. The chord is 2 sin(theta / 2), and the spread the cosine's
 * double, which gives 1 - cos(theta / 2) without cancellation. */
QUENCH_INLINE floats bend_factor(const struct capsid_constants *constants, const struct meeting *m)
{
    const float *c = constants->alignment;
    floats t = m->chord * constants->per_bend / (4 + 2 * square_root(m->spread)) - 1;
    floats t2 = t * t, t4 = t2 * t2;
    floats low = (c[0] + c[1] * t) + t2 * (c[2] + c[3] * t);
    floats high = (c[4] + c[5] * t) + t2 * (c[6] + c[7] * t) + t4 * c[8];
    floats root = low + t4 * high;
    return root * root;
}

/* (1 + cos phi) / 2. Lanes 0 and 1 each take the other's dihedral, and lane 2 their mean. */
QUENCH_INLINE floats twist_factor(const struct meeting *m)
{
    floats squared = lane_dot(m->line, m->line), a = lane_dot(m->a, m->line),
           b = lane_dot(m->b, m->line);
    floats norm = at_least((squared - a * a) * (squared - b * b), 1e-12F);
    floats cosine = (lane_dot(m->a, m->b) * squared - a * b) / square_root(norm);
    cosine = -at_least(-at_least(cosine, -1), -1);
    return 0.5F + 0.25F * (WITHIN_PAIRS(cosine, 1, 0, 0, 3) + WITHIN_PAIRS(cosine, 1, 0, 1, 3));
}

/* Each pair's energy, in all four of its lanes. Centres that coincide get a finite one. */
QUENCH_INLINE floats pair_energies(const struct capsid_constants *constants,
                                   const struct meeting *m)
{
    floats x = square_root(m->gap) + repeated(constants->core), cube = at_least(x * x * x, 1e-6F);
    floats sixth = 1 / (cube * cube);
    floats radial =
        (sixth * (sixth - 1) + repeated(constants->shift)) * repeated(constants->strength);
    floats aligned = (floats)choose((lane_numbers() & 3) == 3, (words)all_floats(1),
                                    (words)(bend_factor(constants, m) * twist_factor(m)));
    return pair_sums(keep_lanes(radial * aligned, m->active));
}

QUENCH_ISA_DECLARE(quench_screen, quench_capsid_screen);
QUENCH_ISA_DECLARE(quench_energies, quench_capsid_energies);

/* Most nearby pairs are not aligned. */
uint32_t QUENCH_ISA_SYMBOL(quench_capsid_screen)(const struct quench_potential *potential,
                                                 const struct quench_neighbours *batch,
                                                 uint32_t *restrict kept)
{
    const uint32_t near = QUENCH_ISA_SYMBOL(quench_screen_by_range)(potential, batch, kept);
    if (batch->other_pose)
        return near;
    const struct quench_pose own = *batch->pose;
    uint32_t count = 0;
    for (uint32_t n = 0; n < near; n += PAIRS) {
        unsigned active = meet(potential->data, batch->all, own, kept + n).active;
        active &= lanes_in_use(4 * (near - n));
#pragma GCC unroll 4
        for (unsigned p = 0; p < PAIRS; p++) {
            kept[count] = kept[n + p];
            count += (active >> 4 * p & 15) != 0;
        }
    }
    return count;
}

void QUENCH_ISA_SYMBOL(quench_capsid_energies)(const struct quench_potential *potential,
                                               const struct quench_neighbours *batch,
                                               float *restrict energies)
{
    for (uint32_t n = 0; n < batch->count; n += PAIRS) {
        const struct meeting m =
            meet(potential->data, batch->all, *batch->pose, batch->partner + n);
        store_chosen((uint32_t *)energies + n, (words)pair_energies(potential->data, &m),
                     FIRST_LANES);
    }
}

#if QUENCH_ONCE

static const double RANGE = 2.5, BOND_ENERGY = -2; /* the latter in kT */

/* Vector 3 is z, and 1 and 2 are (+-x, y, -1/2): 120 degrees from it, and with x = sin 54 degrees,
 * 108 from each other. */
const double quench_capsid_arms[3][3] = {{0.8090169943749475, 0.30901699437494745, -0.5},
                                         {-0.8090169943749475, 0.30901699437494745, -0.5},
                                         {0, 0, 1}};

static const struct quench_parameter parameters[] = {
    {.key = "model.binding",
     .kind = QUENCH_REAL,
     .unit = "epsilon",
     .min = 0,
     .max = 1000,
     .flags = QUENCH_REQUIRED,
     .help = "binding energy of a bond; at the default temperature of 1, this is in units of kT"},
    {.key = "model.theta_max",
     .kind = QUENCH_REAL,
     .unit = "rad",
     .preset = "0.5",
     .min = 0.01,
     .max = M_PI,
     .help = "largest deviation from antiparallel at which two bond vectors still attract"},
    {0},
};

struct quench_capsid quench_capsid_of(const struct quench_system *system)
{
    return (struct quench_capsid){quench_number(&system->settings, "model.binding"),
                                  quench_number(&system->settings, "model.theta_max")};
}

static double dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static double lennard_jones(double distance)
{
    double cube = distance * distance * distance, sixth = 1 / (cube * cube);
    return 4 * sixth * (sixth - 1);
}

static double repulsion(const struct quench_potential *potential, double distance)
{
    (void)potential;
    return distance < CONTACT ? lennard_jones(distance) + 1 : 0;
}

/* The cosine of the dihedral of two unit vectors about a line; 0 if either lies along it. */
static double dihedral(const double a[3], const double b[3], const double line[3])
{
    double squared = dot(line, line), a_along = dot(a, line), b_along = dot(b, line);
    double norm = (squared - a_along * a_along) * (squared - b_along * b_along);
    if (norm <= 0)
        return 0;
    return fmax(-1, fmin(1, (dot(a, b) * squared - a_along * b_along) / sqrt(norm)));
}

static double attraction(const struct quench_capsid *capsid, const double a[3], const double b[3],
                         const double line[3], double cosine)
{
    double gap[3];
    for (int k = 0; k < 3; k++)
        gap[k] = line[k] + CONTACT / 2 * (b[k] - a[k]);
    double x = sqrt(dot(gap, gap)) + CONTACT;
    if (x >= RANGE)
        return 0;
    double theta = acos(fmax(-1, fmin(1, -dot(a, b))));
    if (theta >= capsid->theta_max)
        return 0;
    double alignment = (1 + cos(M_PI * theta / capsid->theta_max)) * (1 + cosine) / 4;
    return capsid->binding * (lennard_jones(x) - lennard_jones(RANGE)) * alignment;
}

static void terms_of(const struct quench_capsid *capsid, const struct quench_pair *pair,
                     double terms[4])
{
    const double *line = pair->separation, (*a)[3] = pair->axes[0], (*b)[3] = pair->axes[1];
    double one_two = dihedral(a[0], b[1], line), two_one = dihedral(a[1], b[0], line);
    terms[0] = attraction(capsid, a[0], b[1], line, two_one);
    terms[1] = attraction(capsid, a[1], b[0], line, one_two);
    terms[2] = attraction(capsid, a[2], b[2], line, (one_two + two_one) / 2);
    terms[3] = repulsion(NULL, sqrt(dot(line, line)));
}

static double pair_energy(const struct quench_potential *potential, const struct quench_pair *pair)
{
    double terms[4];
    terms_of(&((const struct capsid_constants *)potential->data)->model, pair, terms);
    return terms[0] + terms[1] + terms[2] + terms[3];
}

void quench_capsid_terms(const struct quench_capsid *capsid, const struct quench_frame *frame,
                         size_t i, size_t j, double terms[4])
{
    const struct quench_pair pair = quench_pair_in(frame, quench_capsid_arms, i, j);
    terms_of(capsid, &pair, terms);
}

static bool is_bonded(const struct quench_potential *potential, const struct quench_pair *pair,
                      double temperature)
{
    double terms[4];
    terms_of(&((const struct capsid_constants *)potential->data)->model, pair, terms);
    return fmin(terms[0], fmin(terms[1], terms[2])) < BOND_ENERGY * temperature;
}

static double bend_of(double theta)
{
    return 2 * sin(theta / 4) * sin(theta / 4);
}

/* Interpolates at Chebyshev's nodes. In 1 - cos(theta / 2) the function is smooth enough for nine
 * terms to reach single precision, whatever theta_max. */
static void fit_alignment(struct capsid_constants *constants, double theta_max)
{
    enum { N = ALIGNMENT_TERMS };
    double nodes[N], values[N], differences[N], powers[N], work[N];
    for (int k = 0; k < N; k++) {
        nodes[k] = cos(M_PI * (k + 0.5) / N);
        double theta = 4 * asin(sqrt((nodes[k] + 1) * bend_of(theta_max) / 4));
        values[k] = cos(M_PI / 2 * theta / theta_max);
    }
    gsl_poly_dd_init(differences, nodes, values, N);
    gsl_poly_dd_taylor(powers, 0, differences, nodes, N, work);
    for (int k = 0; k < N; k++)
        constants->alignment[k] = (float)powers[k];
}

static struct capsid_constants constants_of(struct quench_capsid model)
{
    float reach = (float)((RANGE - CONTACT) * (RANGE - CONTACT)), core = (float)CONTACT;
    float strength = (float)(4 * model.binding), shift = (float)(pow(RANGE, -6) - pow(RANGE, -12));
    struct capsid_constants constants = {
        .model = model,
        .reach = {reach, reach, reach, (float)(CONTACT * CONTACT)},
        .core = {core, core, core, 0},
        .strength = {strength, strength, strength, 4},
        .shift = {shift, shift, shift, 0.25F},
        .widest_chord = (float)(2 - 2 * cos(model.theta_max)),
        .per_bend = (float)(2 / bend_of(model.theta_max)),
    };
    fit_alignment(&constants, model.theta_max);
    return constants;
}

static int check_frame(const struct quench_frame *frame, struct quench_error *error)
{
    for (size_t i = 0; i < frame->count; i++)
        if (fabs(frame->diameter[i] - 1) > 1e-6)
            return quench_refuse(error, "system.start",
                                 "capsid subunits have one size; give them all a diameter of 1");
    return quench_check_orientations(frame, error);
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    struct quench_settings *settings = &system->settings;
    struct quench_potential *potential = &system->potential;
    struct capsid_constants *constants = potential->data = quench_allocate(1, sizeof *constants);
    if (!constants)
        return quench_out_of_memory(error);
    *constants = constants_of(quench_capsid_of(system));
    quench_use_pair_energy(potential, pair_energy);
    potential->body_axes = quench_capsid_arms;
    potential->is_patchy_sphere = false;
    potential->is_bonded = is_bonded;
    potential->check_frame = check_frame;
    QUENCH_USE_BATCH_FUNCTIONS(potential, quench_capsid_screen, quench_capsid_energies);
    potential->range = potential->bond = RANGE;
    potential->contact = 1;
    potential->energy = repulsion;
    quench_default_number(settings, "system.temperature", 1);
    quench_default_number(settings, "method.step", 0.2);
    quench_default_text(settings, "method.step_shape", "uniform-length");
    quench_default_text(settings, "method.pivot", "centre");
    quench_default_text(settings, "method.damping", "free-draining");
    quench_default_number(settings, "method.translations", 0.5);

    /* A sphere of diameter 1 has D_r = 3 D_t about each axis, which equal shares then give. */
    const struct quench_value *step = quench_settings_find(settings, "method.step");
    if (step)
        quench_default_number(settings, "method.angle", fmin(sqrt(3) * step->number, M_PI));
    return QUENCH_OK;
}

QUENCH_MODEL(capsid) = {
    .name = "capsid",
    .help = "Subunits of a viral capsid, each with three bond vectors. Sixty subunits form a "
            "closed icosahedral shell. This is a reconstruction of the B3 model, and has not been "
            "compared with the original definition.",
    .parameters = parameters,
    .resolve = resolve,
};

#endif
