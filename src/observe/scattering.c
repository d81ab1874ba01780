/* The collective intermediate scattering function F(q, t) = <rho(q, t) rho(-q, 0)> / N of
 * Castagnede et al. (2024), eq. 8, divided by its value at t = 0; and tau_alpha, where it has
 * fallen to 1 / e. Octave k remembers its last three probes, which lie 2^k ticks apart, so the
 * lags are 1, 2, 3, 4, 6, 8, 12, ... ticks. The modes are taken about the centre of mass.
 * At constant pressure the waves are chosen at the first probe, and stretch with the box. */
#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "model/ensemble.h"
#include "observe/block_sums.h"
#include "observe/centre_of_mass.h"
#include "observe/declare.h"
#include "observe/equilibrium.h"
#include "observe/modes.h"

enum { MOST_SHELLS = 32, WAVES = 64, MEMORY = 3, LAGS = 2 * QUENCH_OCTAVES + 1 };

/* A value of F from fewer origins is noise. */
enum { FEWEST_ORIGINS = 4 };

static const struct quench_parameter parameters[] = {
    {.key = "run.wavenumbers",
     .kind = QUENCH_WORDS,
     .unit = "1/sigma",
     .preset = "6.283185307179586",
     .help = "a list of up to 32 wavenumbers q at which F(q, t) and the relaxation time tau_alpha "
             "are measured"},
    {0},
};

/* A box that changes. */
struct history {
    double probes, inverse_sides[3]; /* summed over the probes */
    double shift[3], turns[3];       /* of the centre of mass: in lengths, and in boxes */
};

struct correlator {
    struct quench_ticks ticks;
    enum quench_isa isa;
    int dimensions;
    bool centre_wanders, box_changes;
    struct history history;
    double wanted[MOST_SHELLS]; /* wavenumbers */
    double share;               /* see quench_centred_share */
    size_t shells, octaves, waves;
    uint64_t first[MOST_SHELLS + 1]; /* each shell's waves */
    struct quench_wave wave[MOST_SHELLS * WAVES];
    double (*modes)[2]; /* [row][wave]: now, at tick 0, then MEMORY rows an octave */
    uint64_t tick[QUENCH_OCTAVES][MEMORY]; /* of each remembered row, plus 1 */
    double origins[LAGS];
    double (*sums)[2]; /* [lag][shell]: of the product, and of the mean square at its two ends */
    struct quench_block_sums excess[LAGS]; /* of the first shell's product over that at tau_alpha */
};

static bool applies(const struct quench_subject *subject)
{
    const struct quench_settings *settings = &subject->system->settings;
    bool is_implied =
        quench_is_given(settings, "run.wavenumbers") && !quench_is_set(settings, "run.measure");
    return quench_has_spheres(subject) && quench_has_motion(subject) && subject->end.time > 0 &&
           (is_implied || quench_measures(subject, "scattering_function"));
}

static int read_wavenumbers(const struct quench_subject *subject, double numbers[MOST_SHELLS],
                            size_t *count, struct quench_error *error)
{
    const char *at = quench_text(&subject->system->settings, "run.wavenumbers");
    for (*count = 0; *at; at += strspn(at, " ")) {
        char *end;
        double number = strtod(at, &end);
        if ((*end && *end != ' ') || !(number > 0 && number <= 1000) || *count == MOST_SHELLS)
            return quench_refuse(error, "run.wavenumbers",
                                 "run.wavenumbers takes up to %d numbers above 0 and up to 1000, "
                                 "such as [3.5, 6.28], not '%.*s'",
                                 MOST_SHELLS, (int)strcspn(at, " "), at);
        numbers[(*count)++] = number;
        at = end;
    }
    if (*count == 0)
        return quench_refuse(error, "run.wavenumbers", "run.wavenumbers is empty; give a value");
    return QUENCH_OK;
}

static size_t lag_count(size_t octaves)
{
    return 2 * octaves - 1;
}

static double lag_ticks(size_t lag)
{
    return lag == 0 ? 1 : ldexp(lag % 2 ? 2 : 3, (int)(lag - 1) / 2);
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    double numbers[MOST_SHELLS];
    size_t shells;
    if (quench_ticks_check(subject, &record->error) != QUENCH_OK ||
        read_wavenumbers(subject, numbers, &shells, &record->error) != QUENCH_OK)
        return;
    const struct quench_dimension shell =
        quench_counting("shell", "index of the wavenumber", shells);
    const struct quench_dimension lag =
        quench_counting("lag", "index of the lag time", lag_count(quench_ticks_octaves(subject)));
    const struct quench_output outputs[] = {
        {"scattering_lag", subject->time_unit, "lag", .dimensions = {lag}},
        {"scattering_q", "1/sigma", "mean wavenumber of the waves used", .dimensions = {shell}},
        {"scattering_function", "1", "F(q, t) / F(q, 0)", .dimensions = {lag, shell}},
        {"relaxation_times", subject->time_unit, "relaxation time tau_alpha at each wavenumber",
         .dimensions = {shell}},
        {"scattering_since", subject->time_unit, "time from which F(q, t) was measured",
         .map = QUENCH_NO_MAP},
    };
    quench_record_declare(record, outputs, sizeof outputs / sizeof *outputs);
    quench_declare_estimate(record, "tau_alpha", subject->time_unit,
                            "time for F(q, t) to fall to 1/e, at the first wavenumber");
}

static bool is_listed(const struct quench_wave *waves, size_t count, struct quench_wave wave)
{
    const struct quench_wave opposite = {{-wave.index[0], -wave.index[1], -wave.index[2]}};
    for (size_t w = 0; w < count; w++)
        if (memcmp(&waves[w], &wave, sizeof wave) == 0 ||
            memcmp(&waves[w], &opposite, sizeof wave) == 0)
            return true;
    return false;
}

/* Distinct waves within 1% of q; in a small box the nearest that there are, up to 16% off. */
static size_t choose_waves(const double box[3], int dimensions, double q, struct quench_wave *waves)
{
    struct quench_random random = quench_random_open((struct quench_key){{0}}, "scattering");
    size_t count = 0;
    for (int widening = 1; count == 0 && widening <= 16; widening *= 2) {
        double slack = 0.01 * widening * q;
        for (int attempt = 0; attempt < 100 * WAVES && count < WAVES; attempt++)
            if (quench_wave_draw(&random, box, dimensions, q - slack, q + slack, &waves[count]) &&
                !is_listed(waves, count, waves[count]))
                count++;
    }
    return count;
}

static void fit_waves(struct correlator *own, const double box[3])
{
    own->waves = 0;
    for (size_t s = 0; s < own->shells; s++) {
        own->waves += choose_waves(box, own->dimensions, own->wanted[s], own->wave + own->waves);
        own->first[s + 1] = own->waves;
    }
}

static int create(const struct quench_subject *subject, void *state, struct quench_error *error)
{
    struct correlator *own = state;
    QUENCH_TRY(read_wavenumbers(subject, own->wanted, &own->shells, error));
    own->dimensions = quench_dimensions_of(subject->system);
    own->box_changes = quench_holds_pressure(subject->system);
    if (!own->box_changes)
        fit_waves(own, subject->system->box);
    size_t room = own->box_changes ? own->shells * WAVES : own->waves;
    own->ticks = quench_ticks_start(subject);
    own->isa = subject->system->isa;
    own->centre_wanders = quench_centre_wanders(subject);
    own->share = quench_centred_share(subject->system->count);
    own->octaves = quench_ticks_octaves(subject);
    QUENCH_TRY(quench_new(own->modes, (2 + MEMORY * own->octaves) * room, error));
    return quench_new(own->sums, LAGS * own->shells, error);
}

static void destroy(void *state)
{
    struct correlator *own = state;
    free(own->modes);
    free(own->sums);
}

static int transfer_history(struct correlator *own, struct quench_archive *archive,
                            struct quench_error *error)
{
    struct history *history = &own->history;
    quench_archive_field(archive, "probes", QUENCH_F64, &history->probes, 1);
    quench_archive_field(archive, "inverse_sides", QUENCH_F64, history->inverse_sides, 3);
    quench_archive_field(archive, "shift", QUENCH_F64, history->shift, 3);
    quench_archive_field(archive, "turns", QUENCH_F64, history->turns, 3);
    quench_archive_field(archive, "first_waves", QUENCH_U64, own->first, own->shells + 1);
    for (size_t s = 0; s < own->shells; s++)
        if (own->first[0] != 0 || own->first[s + 1] - own->first[s] > WAVES)
            return quench_fail(error, "the saved density modes have too many waves");
    own->waves = own->first[own->shells];
    return QUENCH_OK;
}

static void transfer(void *state, struct quench_archive *archive)
{
    struct correlator *own = state;
    if (!quench_centred_state_transfer(own->centre_wanders, archive))
        return;
    uint64_t octaves = own->octaves; /* fewer in the state of a shorter run */
    quench_ticks_transfer(&own->ticks, archive);
    quench_archive_field(archive, "octaves", QUENCH_U64, &octaves, 1);
    if (octaves > own->octaves) {
        (void)quench_fail(&archive->error, "the saved density modes belong to a longer run");
        return;
    }
    size_t lags = lag_count(octaves + 1);
    if (own->box_changes && transfer_history(own, archive, &archive->error) != QUENCH_OK)
        return;
    quench_archive_field(archive, "waves", QUENCH_I32, own->wave, 3 * own->waves);
    quench_archive_field(archive, "modes", QUENCH_F64, own->modes,
                         2 * (2 + MEMORY * octaves) * own->waves);
    quench_archive_field(archive, "ticks", QUENCH_U64, own->tick, MEMORY * octaves);
    quench_archive_field(archive, "origins", QUENCH_F64, own->origins, lags);
    quench_archive_field(archive, "sums", QUENCH_F64, own->sums, 2 * lags * own->shells);
    quench_block_sums_transfer(own->excess, lags, archive);
}

static double next_probe(const void *state)
{
    return quench_ticks_time(&((const struct correlator *)state)->ticks);
}

static size_t row_of(size_t octave, uint64_t tick)
{
    return 2 + MEMORY * octave + (tick >> octave) % MEMORY;
}

static void remember(struct correlator *own, size_t octave, uint64_t tick, size_t from_row)
{
    memcpy(own->modes + row_of(octave, tick) * own->waves, own->modes + from_row * own->waves,
           own->waves * sizeof *own->modes);
    own->tick[octave][(tick >> octave) % MEMORY] = tick + 1;
}

static void correlate(struct correlator *own, size_t lag, size_t row)
{
    own->origins[lag]++;
    for (size_t s = 0; s < own->shells; s++) {
        double product = 0, power = 0;
        for (size_t w = own->first[s]; w < own->first[s + 1]; w++) {
            const double *now = own->modes[w], *then = own->modes[row * own->waves + w];
            product += now[0] * then[0] + now[1] * then[1];
            power +=
                (now[0] * now[0] + now[1] * now[1] + then[0] * then[0] + then[1] * then[1]) / 2;
        }
        own->sums[lag * own->shells + s][0] += product;
        own->sums[lag * own->shells + s][1] += power;
        if (s == 0)
            quench_block_sums_add(&own->excess[lag], product - power * exp(-own->share));
    }
}

/* The centre of mass counts each stretch of its way in the box of the time. */
static void follow_box(struct history *history, const struct quench_snapshot *snapshot)
{
    double shift[3];
    quench_centre_shift(snapshot, shift);
    history->probes++;
    for (int k = 0; k < 3; k++) {
        history->inverse_sides[k] += 1 / snapshot->frame.box[k];
        history->turns[k] += (shift[k] - history->shift[k]) / snapshot->frame.box[k];
        history->shift[k] = shift[k];
    }
}

static void follow_centre(const struct correlator *own, const struct quench_snapshot *snapshot,
                          double (*modes)[2])
{
    double shift[3];
    quench_centre_shift(snapshot, shift);
    for (int k = 0; own->box_changes && k < 3; k++)
        shift[k] = own->history.turns[k] * snapshot->frame.box[k];
    for (size_t w = 0; w < own->waves; w++) {
        double phase = 0, real = modes[w][0], imaginary = modes[w][1];
        for (int k = 0; k < 3; k++)
            phase += 2 * M_PI * own->wave[w].index[k] * shift[k] / snapshot->frame.box[k];
        double cosine = cos(phase), sine = sin(phase);
        modes[w][0] = real * cosine - imaginary * sine;
        modes[w][1] = real * sine + imaginary * cosine;
    }
}

static int probe(void *state, const struct quench_snapshot *snapshot, struct quench_error *error)
{
    (void)error;
    struct correlator *own = state;
    if (quench_ticks_postpone(&own->ticks, snapshot->instant.time))
        return QUENCH_OK;
    uint64_t tick = quench_ticks_take(&own->ticks);
    if (own->box_changes && tick == 0)
        fit_waves(own, snapshot->frame.box);
    if (own->box_changes)
        follow_box(&own->history, snapshot);
    double(*modes)[2] = own->modes + (tick == 0 ? own->waves : 0);
    QUENCH_ISA_PICK(own->isa, quench_modes_find)(&snapshot->frame, own->wave, own->waves, modes);
    if (own->centre_wanders)
        follow_centre(own, snapshot, modes);
    for (size_t octave = 0; tick > 0 && octave < own->octaves; octave++) {
        if (tick >> octave == 1)
            remember(own, octave, 0, 1);
        for (uint64_t back = octave == 0 ? 1 : 2; back <= MEMORY && back <= tick >> octave;
             back++) {
            uint64_t then = tick - (back << octave);
            if (own->tick[octave][(then >> octave) % MEMORY] == then + 1)
                correlate(own, 2 * octave + back - 1, row_of(octave, then));
        }
        remember(own, octave, tick, 0);
        if (tick >> octave & 1)
            break;
    }
    return QUENCH_OK;
}

static size_t first_relaxed(const double *function, size_t lags, size_t stride)
{
    size_t k = 0;
    while (k < lags && function[k * stride] > exp(-1))
        k++;
    return k;
}

/* Interpolates log(-log F) against log t, which is exact for a stretched exponential. */
static double relaxation_time(const double *lag, const double *function, size_t lags, size_t stride)
{
    const double target = exp(-1);
    size_t k = first_relaxed(function, lags, stride);
    if (k == 0 || k == lags)
        return NAN;
    double above = function[(k - 1) * stride], below = function[k * stride];
    double share = below > 0.05 && above < 1 ? -log(-log(above)) / log(log(below) / log(above))
                                             : (above - target) / (above - below);
    return lag[k - 1] * pow(lag[k] / lag[k - 1], share);
}

/* The error of F at the two lags about tau_alpha, over its slope between them. */
static struct quench_estimate with_error(const struct correlator *own, const double *lag,
                                         const double *function, double time)
{
    size_t after = first_relaxed(function, lag_count(own->octaves), own->shells);
    double span = log(lag[after] / lag[after - 1]), place = log(time / lag[after - 1]) / span;
    double slope = (function[(after - 1) * own->shells] - function[after * own->shells]) / span;
    struct quench_estimate estimate = {time, 0, NAN};
    for (size_t k = after - 1; k <= after; k++) {
        struct quench_estimate excess = quench_block_sums_mean(&own->excess[k], own->origins[k]);
        double power = own->sums[k * own->shells][1] / own->origins[k];
        double error = excess.error / power * exp(own->share - 1) / own->share;
        estimate.error += (k == after ? place : 1 - place) * error / slope * time;
        if (k == (place < 0.5 ? after - 1 : after))
            estimate.drifts = excess.drifts;
    }
    return estimate;
}

/* About the centre of mass, independent particles have F^(1 - 1 / N); that power is undone. */
static int summarise(const struct quench_subject *subject, const void *state, size_t samples,
                     struct quench_record *record, struct quench_error *error)
{
    (void)samples, (void)error;
    const struct correlator *own = state;
    size_t lags = lag_count(own->octaves);
    double *lag = quench_record_at(record, "scattering_lag", 0);
    double *function = quench_record_at(record, "scattering_function", 0);
    double *times = quench_record_at(record, "relaxation_times", 0);
    double *q = quench_record_at(record, "scattering_q", 0);
    double box[3];
    for (int k = 0; k < 3; k++)
        box[k] = own->box_changes ? own->history.probes / own->history.inverse_sides[k]
                                  : subject->system->box[k];
    for (size_t k = 0; k < lags; k++)
        lag[k] = lag_ticks(k) * own->ticks.length;
    for (size_t s = 0; s < own->shells; s++) {
        if (own->first[s] == own->first[s + 1])
            continue;
        q[s] = 0;
        for (size_t w = own->first[s]; w < own->first[s + 1]; w++)
            q[s] +=
                quench_wave_number(own->wave[w], box) / (double)(own->first[s + 1] - own->first[s]);
        for (size_t k = 0; k < lags; k++) {
            const double *sums = own->sums[k * own->shells + s];
            if (own->origins[k] >= FEWEST_ORIGINS)
                function[k * own->shells + s] =
                    copysign(pow(fabs(sums[0] / sums[1]), 1 / own->share), sums[0]);
        }
        times[s] = relaxation_time(lag, function + s, lags, own->shells);
    }
    if (own->ticks.next > 0)
        quench_record_put(record, "scattering_since", 0, own->ticks.origin);
    if (!isnan(times[0]))
        quench_put_estimate(record, "tau_alpha", with_error(own, lag, function, times[0]));
    return QUENCH_OK;
}

QUENCH_OBSERVER(scattering) = {
    .name = "scattering_function",
    .help = "The collective intermediate scattering function F(q, t), and the relaxation time "
            "tau_alpha at which it falls to 1/e. It is averaged over many time origins after "
            "run.equilibrate, at logarithmically spaced lag times.",
    .parameters = parameters,
    .applies = applies,
    .declare = declare,
    .state_size = sizeof(struct correlator),
    .create = create,
    .transfer = transfer,
    .destroy = destroy,
    .next_probe = next_probe,
    .probe = probe,
    .summarise = summarise,
};
