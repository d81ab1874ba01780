#include "trajectory/rate_record.h"

#include <math.h>
#include <stdio.h>

#include "core/error.h"
#include "core/text.h"
#include "trajectory/flux_estimates.h"
#include "trajectory/rate_outputs.h"

static void put_interfaces(struct quench_record *record, const struct quench_forward_flux *flux)
{
    for (size_t k = 0; k < flux->completed; k++) {
        quench_record_at(record, "interface_size", 0)[k] = (double)flux->interface[k];
        quench_record_at(record, "interface_probability", 0)[k] = quench_flux_probability(flux, k);
        quench_record_at(record, "interface_trials", 0)[k] = (double)flux->trials[k];
    }
    double *reach = quench_record_at(record, "reach_probability", 0);
    for (size_t size = 1; size <= flux->rules.target; size++)
        reach[size - 1] = quench_flux_reach(flux, size);
}

struct path {
    const struct quench_crossing *at[QUENCH_MOST_INTERFACES];
    size_t count, critical;
};

/* Without a critical size, which then lies below the first interface, the first frame is nearest.
 */
static void trace(struct path *path, const struct quench_forward_flux *flux)
{
    const struct quench_crossing *end = flux->held[QUENCH_FLUX_POOL];
    double critical = quench_flux_critical_size(flux);
    path->count = path->critical = 0;
    for (const struct quench_crossing *each = end; each; each = each->parent)
        path->count++;
    for (size_t k = path->count; k-- > 0; end = end->parent)
        path->at[k] = end;
    for (size_t k = 1; k < path->count; k++)
        if (fabs((double)path->at[k]->size - critical) <
            fabs((double)path->at[path->critical]->size - critical))
            path->critical = k;
}

/* Leaves `room` frames, evenly spread, of which the critical one replaces the nearest. */
static void thin(struct path *path, size_t room)
{
    if (path->count <= room)
        return;
    const struct quench_crossing *critical = path->at[path->critical];
    double stride = (double)(path->count - 1) / fmax((double)room - 1, 1);
    for (size_t k = 0; k < room; k++)
        path->at[k] = path->at[lround((double)k * stride)];
    path->critical = room > 1 ? (size_t)lround((double)path->critical / stride) : 0;
    path->at[path->critical] = critical;
    path->count = room;
}

static int put_path(struct quench_outputs *outputs, struct quench_rate_run *run,
                    struct quench_error *error)
{
    struct quench_snapshot shown = {
        .frame = *quench_rate_run_unpack(run, run->flux.held[QUENCH_FLUX_POOL])};
    quench_outputs_put_last(outputs, &shown);
    quench_record_put(&outputs->record, "path_time", 0,
                      (double)run->flux.held[QUENCH_FLUX_POOL]->checks * run->interval.time);
    if (outputs->frames.samples == 0)
        return QUENCH_OK;
    struct path path;
    trace(&path, &run->flux);
    thin(&path, outputs->frames.samples);
    quench_record_put(&outputs->record, "critical_frame", 0, (double)path.critical);
    for (size_t k = 0; k < path.count; k++) {
        shown.frame = *quench_rate_run_unpack(run, path.at[k]);
        quench_outputs_put_frame(outputs, k, &shown);
        quench_record_put(&outputs->frames, "frame_size", k, (double)path.at[k]->size);
        quench_record_put(&outputs->frames, "frame_path_time", k,
                          (double)path.at[k]->checks * run->interval.time);
        if (k == path.critical)
            QUENCH_TRY(quench_order_mark(&run->order, &shown.frame,
                                         quench_record_at(&outputs->record, "critical_nucleus", 0),
                                         error));
    }
    return QUENCH_OK;
}

static enum quench_rate_outcome outcome_of(const struct quench_forward_flux *flux)
{
    switch (flux->phase) {
    case QUENCH_FLUX_MEASURED:
        return QUENCH_MEASURED;
    case QUENCH_FLUX_IMMEDIATE:
        return QUENCH_IMMEDIATE;
    case QUENCH_FLUX_BELOW_FLOOR:
        return QUENCH_BELOW_FLOOR;
    default:
        return QUENCH_OUT_OF_BUDGET;
    }
}

int quench_rate_record(struct quench_outputs *outputs, struct quench_rate_run *run,
                       bool is_finished, struct quench_error *error)
{
    const struct quench_forward_flux *flux = &run->flux;
    enum quench_rate_outcome outcome = outcome_of(flux);
    double interval = run->interval.time > 0 ? run->interval.time : NAN;
    bool has_state = flux->interface[0] > 0;
    const struct {
        const char *name;
        double value;
    } numbers[] = {
        {"rate", quench_flux_rate(flux) / interval},
        {"rate_bound", outcome >= QUENCH_OUT_OF_BUDGET ? quench_flux_bound(flux) / interval : NAN},
        {"rate_outcome", is_finished ? (double)outcome : NAN},
        {"rate_drifts", flux->completed > 0 ? quench_trend_drifts(&flux->trend) : NAN},
        {"flux", quench_flux_first(flux) / interval},
        {"critical_size", quench_flux_critical_size(flux)},
        {"metastable_size", has_state ? (double)flux->search.basin : NAN},
        {"check_interval", interval},
    };
    for (size_t k = 0; k < sizeof numbers / sizeof *numbers; k++)
        quench_record_put(&outputs->record, numbers[k].name, 0, numbers[k].value);
    put_interfaces(&outputs->record, flux);
    return outcome == QUENCH_MEASURED ? put_path(outputs, run, error) : QUENCH_OK;
}

void quench_rate_describe(const struct quench_rate_run *run, char *text, size_t size)
{
    const struct quench_forward_flux *flux = &run->flux;
    double bound = quench_flux_bound(flux) / run->interval.time;
    if (flux->completed > 0)
        snprintf(text, size, "has reached size %zu of %zu",
                 (size_t)flux->interface[flux->completed - 1], flux->rules.target);
    else
        snprintf(text, size, "%s",
                 flux->phase == QUENCH_FLUX_COUNTING
                     ? "is measuring the flux through the first interface"
                     : "is looking for the metastable state");
    if (isfinite(bound))
        quench_append(text, size, "; its rate is below %.2g", bound);
}
