/* The mean squared displacement about the centre of mass over lags of 1, 2, 4, ... ticks, from many
 * origins, and the diffusion constant. The windows of one lag lie end to end, and two make one of
 * the next. */
#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "model/ensemble.h"
#include "observe/block_sums.h"
#include "observe/centre_of_mass.h"
#include "observe/declare.h"
#include "observe/equilibrium.h"

/* With fewer displacements in all, noise alone would often fail the test of the exponent. */
enum { MOST_TRACERS = 4096, FEWEST_WINDOWS = 12, FEWEST_DISPLACEMENTS = 200 };

static const struct quench_parameter parameters[] = {
    {.key = "run.shortest_lag",
     .kind = QUENCH_REAL,
     .unit = "the method's time",
     .derived = "1/64 under edmc, and otherwise one sweep",
     .min = 1e-9,
     .max = 1e12,
     .help = "the shortest lag time of the mean squared displacement and of the scattering "
             "function F(q, t)"},
    {0},
};

/* For each octave. A window's gain is its msd less the mean of its two halves': in d dimensions, d
 * D times the lag once motion is diffusive, whatever offset the msd has from short times. */
enum { OPENED, LATEST, BEFORE, WINDOWS, SUM, GAINS, GAIN_SUM, GAIN_SQUARES, FIELDS };

struct tracker {
    struct quench_ticks ticks;
    size_t tracers, octaves;
    bool centre_wanders;
    double (*last)[3]; /* the tracers' displacements at the latest probe */
    float (*moved)[3]; /* [octave][tracer]: since its window opened, less what lower ones hold */
    double window[QUENCH_OCTAVES][FIELDS];
    struct quench_block_sums history[QUENCH_OCTAVES]; /* of the windows' msd */
};

static bool applies(const struct quench_subject *subject)
{
    return quench_has_spheres(subject) && quench_has_motion(subject) && subject->end.time > 0 &&
           quench_measures(subject, "diffusion");
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    if (quench_ticks_check(subject, &record->error) != QUENCH_OK)
        return;
    const struct quench_dimension octave =
        quench_counting("octave", "index of the lag time", quench_ticks_octaves(subject));
    const char *units = strcmp(subject->time_unit, "tau") == 0  ? "sigma^2/tau"
                        : strcmp(subject->time_unit, "t0") == 0 ? "sigma^2/t0"
                                                                : "sigma^2/sweep";
    const struct quench_output outputs[] = {
        {"diffusion_lag", subject->time_unit, "lag", .dimensions = {octave}},
        {"diffusion_msd", "sigma^2",
         "mean squared displacement about the centre of mass, divided by 1 - 1/N",
         .dimensions = {octave}},
        {"diffusion_since", subject->time_unit, "time from which diffusion was measured",
         .map = QUENCH_NO_MAP},
        {"diffusion_exponent", "1",
         "slope of log msd against log t, at the lag time that gives the diffusion constant",
         .map = QUENCH_MAP_MEAN},
    };
    quench_record_declare(record, outputs, sizeof outputs / sizeof *outputs);
    quench_declare_estimate(record, "diffusion_constant", units, "self-diffusion constant");
}

static int create(const struct quench_subject *subject, void *state, struct quench_error *error)
{
    struct tracker *tracker = state;
    size_t count = subject->system->count;
    tracker->ticks = quench_ticks_start(subject);
    tracker->centre_wanders = quench_centre_wanders(subject);
    tracker->tracers = count < MOST_TRACERS ? count : MOST_TRACERS;
    tracker->octaves = quench_ticks_octaves(subject) + 2;
    QUENCH_TRY(quench_new(tracker->last, tracker->tracers, error));
    return quench_new(tracker->moved, tracker->octaves * tracker->tracers, error);
}

static void destroy(void *state)
{
    struct tracker *tracker = state;
    free(tracker->last);
    free(tracker->moved);
}

static void transfer(void *state, struct quench_archive *archive)
{
    struct tracker *tracker = state;
    if (!quench_centred_state_transfer(tracker->centre_wanders, archive))
        return;
    uint64_t octaves = tracker->octaves; /* fewer in the state of a shorter run */
    quench_ticks_transfer(&tracker->ticks, archive);
    quench_archive_field(archive, "octaves", QUENCH_U64, &octaves, 1);
    if (octaves > tracker->octaves) {
        (void)quench_fail(&archive->error, "the saved displacements belong to a longer run");
        return;
    }
    quench_archive_field(archive, "last", QUENCH_F64, tracker->last, 3 * tracker->tracers);
    quench_archive_field(archive, "moved", QUENCH_F32, tracker->moved,
                         3 * octaves * tracker->tracers);
    quench_archive_field(archive, "windows", QUENCH_F64, tracker->window, octaves * FIELDS);
    quench_block_sums_transfer(tracker->history, octaves, archive);
}

static double next_probe(const void *state)
{
    return quench_ticks_time(&((const struct tracker *)state)->ticks);
}

/* Hands an octave's displacements up to the next, and returns their mean square. */
static double hand_up(struct tracker *tracker, size_t octave)
{
    float(*own)[3] = tracker->moved + octave * tracker->tracers,
    (*next)[3] = own + tracker->tracers;
    double sum = 0;
    for (size_t t = 0; t < tracker->tracers; t++) {
        sum += own[t][0] * own[t][0] + own[t][1] * own[t][1] + own[t][2] * own[t][2];
        for (int k = 0; k < 3; k++) {
            next[t][k] += own[t][k];
            own[t][k] = 0;
        }
    }
    return sum / (double)tracker->tracers;
}

static void close_window(struct tracker *tracker, size_t octave, uint64_t tick)
{
    double *window = tracker->window[octave], msd = hand_up(tracker, octave);
    bool is_whole = (double)tick - window[OPENED] == ldexp(1, (int)octave);
    window[OPENED] = (double)tick;
    window[BEFORE] = window[LATEST];
    window[LATEST] = is_whole ? msd : NAN;
    if (!is_whole)
        return;
    window[WINDOWS]++;
    window[SUM] += msd;
    quench_block_sums_add(&tracker->history[octave], msd);
    const double *halves = tracker->window[octave > 0 ? octave - 1 : 0];
    double gain = msd - (halves[BEFORE] + halves[LATEST]) / 2;
    if (octave > 0 && !isnan(gain)) {
        window[GAINS]++;
        window[GAIN_SUM] += gain;
        window[GAIN_SQUARES] += gain * gain;
    }
}

static int probe(void *state, const struct quench_snapshot *snapshot, struct quench_error *error)
{
    (void)error;
    struct tracker *tracker = state;
    if (quench_ticks_postpone(&tracker->ticks, snapshot->instant.time))
        return QUENCH_OK;
    uint64_t tick = quench_ticks_take(&tracker->ticks);
    double shift[3];
    quench_centre_shift(snapshot, shift);
    for (size_t t = 0; t < tracker->tracers; t++) {
        const double *now = snapshot->displacement[t * snapshot->frame.count / tracker->tracers];
        for (int k = 0; k < 3; k++) {
            double centred = now[k] - shift[k];
            tracker->moved[t][k] = tick > 0 ? (float)(centred - tracker->last[t][k]) : 0;
            tracker->last[t][k] = centred;
        }
    }
    for (size_t octave = 0; tick > 0 && octave + 1 < tracker->octaves; octave++) {
        close_window(tracker, octave, tick);
        if (tick >> octave & 1)
            break;
    }
    return QUENCH_OK;
}

/* The longest lag with enough windows, or 0. Few particles need more windows, as far as there are
 * any: the bursts of probes give all the shorter lags about as many as the first. */
static size_t longest_octave(const struct tracker *tracker, double share)
{
    double wanted = FEWEST_DISPLACEMENTS / (share * (double)tracker->tracers);
    double fewest = fmax(FEWEST_WINDOWS, fmin(wanted, 0.75 * tracker->window[1][GAINS]));
    size_t octave = tracker->octaves - 1;
    while (octave > 0 && tracker->window[octave][GAINS] < fewest)
        octave--;
    return octave;
}

/* A slope taken while the particles still fly or rattle
 * is no diffusion constant, and stays NaN. */
static void put_constant(const struct tracker *tracker, double share, int dimensions,
                         struct quench_record *record)
{
    size_t octave = longest_octave(tracker, share);
    if (octave == 0)
        return;
    const double *window = tracker->window[octave], *half = tracker->window[octave - 1];
    double exponent = log2(window[SUM] / window[WINDOWS] / (half[SUM] / half[WINDOWS]));
    quench_record_put(record, "diffusion_exponent", 0, exponent);
    if (!(fabs(exponent - 1) <= 0.25))
        return;
    double gain = window[GAIN_SUM] / window[GAINS];
    double variance = fmax(0, window[GAIN_SQUARES] / window[GAINS] - gain * gain);
    double per_gain = 1 / (dimensions * share * ldexp(tracker->ticks.length, (int)octave));
    const struct quench_estimate constant = {
        gain * per_gain, sqrt(variance / (window[GAINS] - 1)) * per_gain,
        quench_block_sums_mean(&tracker->history[octave - 1], half[WINDOWS]).drifts};
    quench_put_estimate(record, "diffusion_constant", constant);
}

static int summarise(const struct quench_subject *subject, const void *state, size_t samples,
                     struct quench_record *record, struct quench_error *error)
{
    (void)samples, (void)error;
    const struct tracker *tracker = state;
    double share = quench_centred_share(subject->system->count);
    double *lag = quench_record_at(record, "diffusion_lag", 0);
    double *msd = quench_record_at(record, "diffusion_msd", 0);
    for (size_t octave = 0; octave + 2 < tracker->octaves; octave++) {
        const double *window = tracker->window[octave];
        lag[octave] = ldexp(tracker->ticks.length, (int)octave);
        msd[octave] = window[WINDOWS] > 0 ? window[SUM] / (share * window[WINDOWS]) : NAN;
    }
    if (tracker->ticks.next > 0)
        quench_record_put(record, "diffusion_since", 0, tracker->ticks.origin);
    put_constant(tracker, share, quench_dimensions_of(subject->system), record);
    return QUENCH_OK;
}

QUENCH_OBSERVER(diffusion) = {
    .name = "diffusion",
    .help = "The mean squared displacement relative to the centre of mass, and the diffusion "
            "constant from its slope. It is averaged over many time origins after run.equilibrate, "
            "at lag times that double.",
    .parameters = parameters,
    .applies = applies,
    .declare = declare,
    .state_size = sizeof(struct tracker),
    .create = create,
    .transfer = transfer,
    .destroy = destroy,
    .next_probe = next_probe,
    .probe = probe,
    .summarise = summarise,
};
