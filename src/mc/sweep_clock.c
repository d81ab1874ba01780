#include "mc/sweep_clock.h"

#include <math.h>

#include "mc/rules.h"

const char *const quench_clocks[] = {"brownian", "step-squared", "sweeps", NULL};

struct quench_sweep_clock quench_sweep_clock_open(const struct quench_system *system)
{
    const struct quench_settings *settings = &system->settings;
    const struct quench_value *step = quench_settings_find(settings, "method.step");
    if (quench_is_choice(settings, "method.clock", "sweeps"))
        return (struct quench_sweep_clock){"sweeps", 1, false, step};
    if (quench_is_choice(settings, "method.clock", "step-squared")) /* Ruzicka and Allen, eq. 3 */
        return (struct quench_sweep_clock){"tau", 1, true, step};
    /* Haxton et al., eq. 5, for any step: a lone sphere has D = 1 / (3 pi), so msd = (2 / pi) t. A
     * disc has the same D, and two thirds of that msd. */
    const struct quench_rules rules = quench_rules_read(system);
    double pace = (rules.dimensions == 2 ? 3 * M_PI / 4 : M_PI / 2) * rules.translations *
                  quench_mean_square_step(rules.step_shape, rules.dimensions) *
                  (1 - rules.other_moves);
    return (struct quench_sweep_clock){"t0", pace, true, step};
}

/* While the step goes linearly from a to b over a time t, t / (pace a b) sweeps pass. */
double quench_sweep_clock_sweeps(const struct quench_sweep_clock *clock, double time)
{
    if (!clock->follows_step || time == 0)
        return time;
    const struct quench_value *step = clock->step;
    double sweeps = 0, from = 0, before = step->number;
    for (size_t k = 0; k < step->knot_count && step->knots[k][0] < time; k++) {
        sweeps += (step->knots[k][0] - from) / (clock->pace * before * step->knots[k][1]);
        from = step->knots[k][0];
        before = step->knots[k][1];
    }
    return sweeps + (time - from) / (clock->pace * before * quench_value_at(step, time));
}

double quench_sweep_clock_time(const struct quench_sweep_clock *clock, double sweeps)
{
    if (!clock->follows_step || clock->pace == 0)
        return sweeps * clock->pace;
    const struct quench_value *step = clock->step;
    double from = 0, before = step->number, slope = 0;
    for (size_t k = 0; k < step->knot_count; k++) {
        double span = step->knots[k][0] - from, after = step->knots[k][1];
        double whole = span / (clock->pace * before * after);
        if (sweeps < whole) {
            slope = (after - before) / span;
            break;
        }
        sweeps -= whole;
        from = step->knots[k][0];
        before = after;
    }
    double scaled = clock->pace * before * sweeps;
    return from + scaled * before / (1 - scaled * slope);
}
