/* Virtual-move Monte Carlo: its parameters. The algorithm is in virtual_move.isa.c. */
#include <math.h>

#include "core/error.h"
#include "mc/chain.h"
#include "model/ensemble.h"

static const struct quench_parameter parameters[] = {
    QUENCH_CHAIN_PARAMETERS,
    {.key = "method.pivot",
     .kind = QUENCH_CHOICE,
     .unit = "1",
     .derived = "set by the model; neighbour for the square well",
     .choices = quench_pivots,
     .help = "how a rotation begins: a neighbour swings round the chosen particle (neighbour), the "
             "particle swings round a nearby point (offset), or it turns about its own centre "
             "(centre)"},
    {.key = "method.size_limit",
     .kind = QUENCH_CHOICE,
     .unit = "1",
     .derived = "set by the model; reject for the square well",
     .choices = quench_size_limits,
     .help = "what happens when the moving group exceeds the random size limit of its move: the "
             "move is rejected (reject), or no more particles are recruited (force)"},
    {.key = "method.link_order",
     .kind = QUENCH_CHOICE,
     .unit = "1",
     .derived = "set by the model, or else random",
     .choices = quench_link_orders,
     .help =
         "the order in which neighbours are tested for recruitment: at random (random), or shell "
         "by shell from the chosen particle (isotropic); it matters only with size_limit: force"},
    {.key = "method.damping",
     .kind = QUENCH_CHOICE,
     .unit = "1",
     .derived = "set by the model; stokes for the square well",
     .choices = quench_dampings,
     .help = "how the mobility of a moving group falls with its size"},
    {.key = "method.damping_exponent",
     .kind = QUENCH_REAL,
     .unit = "1",
     .preset = "1",
     .min = 0,
     .max = 100,
     .help = "with damping: power, the mobility of a group of n particles is n^-damping_exponent"},
    {.key = "method.max_cluster",
     .kind = QUENCH_INTEGER,
     .unit = "1",
     .preset = "1000000000",
     .min = 1,
     .max = 1e9,
     .help = "the largest group that may move; 1 allows only single particles, and 2 also dimers; "
             "the default sets no limit"},
#define ENTRY QUENCH_MOVE_PARAMETER
#include "move.list"
    {0},
};

/* A key that acts only with one choice of another. Where the job makes another choice, as along an
 * axis, the key's value must not reach the random streams: their noise would pass for its effect.
 */
static int check_needed(const struct quench_settings *settings, const char *key, const char *other,
                        const char *choice, bool *is_idle, struct quench_error *error)
{
    *is_idle = !quench_is_choice(settings, other, choice);
    if (*is_idle && quench_is_given(settings, key) && !quench_is_given(settings, other))
        return quench_refuse(error, key, "%s has no effect unless %s is %s; add that or remove it",
                             key, other, choice);
    return QUENCH_OK;
}

/* p_t / p_r. For spheres it is Haxton et al.'s eq. 21, though their text calls it p_t. For discs it
 * gives a lone one the ratio of Stokes' laws, D_r / D_t = 3. */
static double translation_odds(const struct quench_system *system)
{
    const struct quench_settings *settings = &system->settings;
    double arc = 0.5 * quench_number(settings, "method.angle");
    double ratio = arc / quench_number(settings, "method.step");
    if (!quench_has_discs(system))
        return 0.4 * ratio * ratio;
    enum quench_step_shape shape =
        (enum quench_step_shape)quench_number(settings, "method.step_shape");
    return 8.0 / 9 * ratio * ratio / quench_mean_square_step(shape, 2);
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    struct quench_settings *settings = &system->settings;
    quench_default_number(settings, "method.step", 0.1);
    quench_default_text(settings, "method.pivot", "neighbour");
    quench_default_text(settings, "method.size_limit", "reject");
    quench_default_text(settings, "method.link_order", "random");
    quench_default_number(settings, "method.angle", 1);
    quench_default_text(settings, "method.damping", "stokes");
    bool is_idle;
    QUENCH_TRY(
        check_needed(settings, "method.link_order", "method.size_limit", "force", &is_idle, error));
    if (is_idle)
        quench_set_text(settings, "method.link_order", "random");
    QUENCH_TRY(check_needed(settings, "method.damping_exponent", "method.damping", "power",
                            &is_idle, error));
    if (is_idle)
        quench_set_number(settings, "method.damping_exponent", 1);

    quench_default_text(settings, "method.step_shape", "ball");
    double odds = translation_odds(system);
    quench_default_number(settings, "method.translations", odds / (1 + odds));
    return quench_chain_resolve(system, error);
}

QUENCH_METHOD(vmmc) = {
    .name = "vmmc",
    .help = "Virtual-move Monte Carlo. A trial move of one particle recruits the neighbours that "
            "would resist it, and this group then moves together. Clusters therefore translate and "
            "rotate as rigid bodies. With damping: stokes, they do so at the rates of Stokes' law.",
    .parameters = parameters,
    .traits = QUENCH_ATTEMPTS | QUENCH_GROUPS | QUENCH_DISPLACEMENTS,
    .resolve = resolve,
    QUENCH_CHAIN_CALLBACKS,
};
