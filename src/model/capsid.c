/* The B3 capsid that Whitelam et al. (2009) simulate in section V. They cite the model without
 * defining it, so this is a reconstruction. */
#include "model/capsid.h"

#include "core/error.h"
#include "particles/box.h"

static const double BOND_ENERGY = -2; /* in kT */

static const struct quench_parameter parameters[] = {
    {.key = "model.binding",
     .kind = QUENCH_REAL,
     .unit = "epsilon",
     .min = 0,
     .max = 1000,
     .flags = QUENCH_REQUIRED,
     .help = "depth of a bond, which is in kT at the default temperature of 1"},
    {.key = "model.theta_max",
     .kind = QUENCH_REAL,
     .unit = "rad",
     .preset = "0.5",
     .min = 0.01,
     .max = M_PI,
     .help = "how far from antiparallel two bond vectors may be and still attract"},
    {0},
};

struct quench_capsid quench_capsid_of(const struct quench_system *system)
{
    return (struct quench_capsid){quench_number(&system->settings, "model.binding"),
                                  quench_number(&system->settings, "model.theta_max")};
}

/* In the subunit's own frame, vector 3 is z, and 1 and 2 are (+-x, y, -1/2): 120 degrees from it,
 * and with x = sin 54 degrees, 108 from each other. */
void quench_capsid_arms(const double orientation[4], double arms[3][3])
{
    const double across = 0.8090169943749475, along = 0.30901699437494745;
    double w = orientation[0], x = orientation[1], y = orientation[2], z = orientation[3];
    const double axes[3][3] = {{1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)},
                               {2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)},
                               {2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)}};
    for (int k = 0; k < 3; k++) {
        double middle = along * axes[1][k] - 0.5 * axes[2][k];
        arms[0][k] = middle + across * axes[0][k];
        arms[1][k] = middle - across * axes[0][k];
        arms[2][k] = axes[2][k];
    }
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
    return distance < QUENCH_CAPSID_CONTACT ? lennard_jones(distance) + 1 : 0;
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
        gap[k] = line[k] + QUENCH_CAPSID_CONTACT / 2 * (b[k] - a[k]);
    double x = sqrt(dot(gap, gap)) + QUENCH_CAPSID_CONTACT;
    if (x >= QUENCH_CAPSID_RANGE)
        return 0;
    double theta = acos(fmax(-1, fmin(1, -dot(a, b))));
    if (theta >= capsid->theta_max)
        return 0;
    double alignment = (1 + cos(M_PI * theta / capsid->theta_max)) * (1 + cosine) / 4;
    return capsid->binding * (lennard_jones(x) - lennard_jones(QUENCH_CAPSID_RANGE)) * alignment;
}

void quench_capsid_terms(const struct quench_capsid *capsid, const struct quench_frame *frame,
                         size_t i, size_t j, double terms[4])
{
    double line[3], a[3][3], b[3][3];
    double squared = quench_separation(frame->box, frame->position[i], frame->position[j], line);
    quench_capsid_arms(frame->orientation[i], a);
    quench_capsid_arms(frame->orientation[j], b);
    double one_two = dihedral(a[0], b[1], line), two_one = dihedral(a[1], b[0], line);
    terms[0] = attraction(capsid, a[0], b[1], line, two_one);
    terms[1] = attraction(capsid, a[1], b[0], line, one_two);
    terms[2] = attraction(capsid, a[2], b[2], line, (one_two + two_one) / 2);
    terms[3] = repulsion(NULL, sqrt(squared));
}

struct bond_rule {
    struct quench_capsid capsid;
    const struct quench_frame *frame;
    double below;
};

static bool is_bonded(const void *context, uint32_t i, uint32_t j)
{
    const struct bond_rule *rule = context;
    double terms[4];
    quench_capsid_terms(&rule->capsid, rule->frame, i, j, terms);
    return fmin(terms[0], fmin(terms[1], terms[2])) < rule->below;
}

int quench_capsid_bonds(struct quench_graph *bonds, const struct quench_graph *near,
                        const struct quench_frame *frame, struct quench_capsid capsid,
                        double temperature, struct quench_error *error)
{
    if (!frame->orientation)
        return quench_fail(error, "the capsid's bonds need a frame with orientations");
    const struct bond_rule rule = {capsid, frame, BOND_ENERGY * temperature};
    return quench_graph_select(bonds, near, is_bonded, &rule, error);
}

int quench_capsid_check_frame(const struct quench_frame *frame, struct quench_error *error)
{
    if (!frame->orientation)
        return quench_refuse(error, "system.start",
                             "capsid subunits need orientations; use the random start, or a frame "
                             "with a column quaternion:R:4");
    for (size_t i = 0; i < frame->count; i++) {
        const double *q = frame->orientation[i];
        if (!isnormal(hypot(hypot(q[0], q[1]), hypot(q[2], q[3]))))
            return quench_refuse(error, "system.start",
                                 "subunit %zu has no orientation; give a unit quaternion", i + 1);
    }
    return QUENCH_OK;
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    (void)error;
    struct quench_settings *settings = &system->settings;
    struct quench_potential *potential = &system->potential;
    potential->form = QUENCH_PATCHY;
    potential->check_frame = quench_capsid_check_frame;
    potential->range = potential->bond = QUENCH_CAPSID_RANGE;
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
    .help = "Subunits with three bond vectors, sixty of which close an icosahedral shell. It is a "
            "reconstruction of the B3 model that has not been compared with its source.",
    .parameters = parameters,
    .resolve = resolve,
};
