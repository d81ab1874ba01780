/* The dynamic regimes of Haxton, Hedges and Whitelam (2015). The paper names no thresholds; the
 * presets sort its example points as it does. */
#include <math.h>

#include "observe/declare.h"
#include "observe/nucleation.h"

/* In the order of flag_meanings. */
enum regime { GAS, LIQUID, GEL, ONE_STEP, TWO_STEP, UNCLASSIFIED };

#define THRESHOLD(name, value, text)                                                               \
    {                                                                                              \
        .key = (name), .kind = QUENCH_REAL, .unit = "1", .preset = (value), .min = 0, .max = 1000, \
        .help = (text)                                                                             \
    }

static const struct quench_parameter parameters[] = {
    THRESHOLD("run.two_step_threshold", "0.35",
              "highest n_200 from which crystallisation counts as two-step"),
    THRESHOLD("run.gel_threshold", "1.5",
              "last n_323 + n_434 + n_545 + n_555 from which a state counts as a gel"),
    THRESHOLD("run.liquid_threshold", "0.2", "last n_200 from which a state counts as a liquid"),
    THRESHOLD("run.wide_well", "0.27", "lambda above which a state may be left unclassified"),
    THRESHOLD("run.gas_threshold", "2",
              "bonds a particle from which a wide well is unclassified rather than a gas"),
    {0},
};

static bool applies(const struct quench_subject *subject)
{
    const struct quench_potential *potential = &subject->system->potential;
    return potential->form == QUENCH_WELL && potential->depth > 0 &&
           quench_has_bonded_spheres(subject);
}

static int declare(const struct quench_subject *subject, struct quench_record *record,
                   struct quench_error *error)
{
    (void)subject;
    static const struct quench_output regime = {
        .name = "regime",
        .units = "1",
        .long_name = "dynamic regime",
        .map = QUENCH_MAP_MODE,
        .flag_meanings = "gas liquid gel one-step two-step unclassified"};
    return quench_record_declare(record, &regime, error);
}

static enum regime classify(const struct quench_system *system, const struct quench_record *record,
                            size_t last)
{
    const struct quench_settings *settings = &system->settings;
    if (quench_is_crystal(system, record, last))
        return quench_record_get(record, "n_200_max", 0) <
                       quench_number(settings, "run.two_step_threshold")
                   ? ONE_STEP
                   : TWO_STEP;
    /* Even a hot fluid has a gel's signatures if it is this dense. */
    if (quench_contact_packing(system) > 0.35 ||
        quench_record_get(record, "crystal_yield", last) >=
            quench_number(settings, "run.crystal_threshold"))
        return UNCLASSIFIED;
    double polytetrahedral =
        quench_record_get(record, "n_323", last) + quench_record_get(record, "n_434", last) +
        quench_record_get(record, "n_545", last) + quench_record_get(record, "n_555", last);
    if (polytetrahedral >= quench_number(settings, "run.gel_threshold"))
        return GEL;
    if (quench_record_get(record, "n_200", last) >= quench_number(settings, "run.liquid_threshold"))
        return LIQUID;
    /* In a wide well, the bonds of a dense phase have more common neighbours than any of the
     * signatures above, so their absence does not prove a gas. */
    bool is_wide = system->potential.range > 1 + quench_number(settings, "run.wide_well");
    double bonds = quench_record_get(record, "bonds", last) / (double)system->count;
    return is_wide && bonds >= quench_number(settings, "run.gas_threshold") ? UNCLASSIFIED : GAS;
}

static int summarise(const struct quench_subject *subject, const void *state, size_t samples,
                     struct quench_record *record, struct quench_error *error)
{
    (void)state, (void)error;
    quench_record_put(record, "regime", 0,
                      samples ? (double)classify(subject->system, record, samples - 1) : NAN);
    return QUENCH_OK;
}

QUENCH_OBSERVER(regime) = {
    .name = "regime",
    .help = "Sorts a square-well trajectory into gas, liquid, gel, or one- or two-step crystal.",
    .parameters = parameters,
    .stage = 1,
    .applies = applies,
    .declare = declare,
    .summarise = summarise,
};
