#include "trajectory/rate_outputs.h"

#include "model/ensemble.h"
#include "observe/declare.h"
#include "trajectory/flux_state.h"

static const char *rate_unit(const struct quench_setup *setup)
{
    static const char *const units[][3] = {
        {"t0", "1/(sigma^3 t0)", "1/(sigma^2 t0)"},
        {"tau", "1/(sigma^3 tau)", "1/(sigma^2 tau)"},
        {"sweeps", "1/(sigma^3 sweep)", "1/(sigma^2 sweep)"},
        {"", "1/(sigma^3 time)", "1/(sigma^2 time)"},
    };
    size_t k = 0;
    while (units[k][0][0] && strcmp(units[k][0], setup->subject.time_unit) != 0)
        k++;
    const struct quench_system *system = &setup->system;
    return units[k][quench_is_on_lattice(&system->potential) || quench_has_discs(system) ? 2 : 1];
}

static void declare_path(struct quench_record *record, struct quench_record *frames,
                         const struct quench_setup *setup)
{
    const struct quench_output along[] = {
        {"frame_size", "1", "size of the nucleus in each frame of the path", .is_series = true},
        {"frame_path_time", setup->subject.time_unit,
         "time of each frame since the path crossed the first interface", .is_series = true},
    };
    const struct quench_output critical[] = {
        {"critical_frame", "1", .long_name = "the frame whose size is nearest to the critical one"},
        {"critical_nucleus", "1", "1 for the particles of the nucleus in that frame, else 0",
         .dimensions = {quench_counting("particle", "particle", setup->system.count)}},
    };
    quench_record_declare(frames, along, 2);
    quench_record_declare(record, critical, 2);
}

void quench_rate_outputs_declare(struct quench_record *record, struct quench_record *frames,
                                 const struct quench_setup *setup)
{
    size_t target = (size_t)quench_number(&setup->system.settings, "rate.target");
    const struct quench_dimension interface =
        quench_counting("interface", "interface; 0 is the first",
                        target < QUENCH_MOST_INTERFACES ? target : QUENCH_MOST_INTERFACES);
    const char *unit = rate_unit(setup), *time = setup->subject.time_unit;
    const struct quench_output all[] = {
        {"rate", unit, "nucleation events per unit volume per unit time",
         .map = QUENCH_MAP_BOUNDED},
        {"rate_bound", unit, .long_name = "upper bound of a rate that was not completed"},
        {"rate_outcome", "1", "how the calculation ended", .map = QUENCH_MAP_MODE,
         .flag_meanings = "measured immediate out_of_budget below_floor"},
        {"rate_drifts", "1", "1 if the metastable state drifted while the flux was counted",
         .map = QUENCH_MAP_SUM},
        {"flux", unit,
         .long_name = "crossings of the first interface per unit volume per unit time"},
        {"critical_size", "1", "size from which half of the trials reach the target",
         .map = QUENCH_MAP_MEAN},
        {"metastable_size", "1", "largest size that counts as the metastable state",
         .map = QUENCH_MAP_MEAN},
        {"path_time", time, .long_name = "time that the stored path took from the first interface"},
        {"check_interval", time, .long_name = "time between two checks of the size"},
        {"interface_size", "1", "size at each interface", .dimensions = {interface}},
        {"interface_probability", "1", "probability of reaching each interface from the one before",
         .dimensions = {interface}},
        {"interface_trials", "1", "number of trials run to reach each interface",
         .dimensions = {interface}},
        {"reach_probability", "1", "probability of reaching each size from the first interface",
         .dimensions = {quench_sizes(target)}},
    };
    quench_record_declare(record, all, sizeof all / sizeof *all);
    if (frames)
        declare_path(record, frames, setup);
}
