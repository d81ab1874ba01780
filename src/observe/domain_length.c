/* The lattice gas's domain length, 2 pi / <k>, where the mean is weighted by S(k). Only with
 * the circular average is that proportional to the domains' size: summed over the plane, the k^-3
 * tail of sharp interfaces makes <k> diverge logarithmically. */
#include <math.h>
#include <stdlib.h>

#include <gsl/gsl_fft_complex.h>

#include "core/error.h"
#include "observe/declare.h"

struct spectrum {
    size_t side;
    double (*amplitude)[2]; /* of each site, then of each wave vector */
    double (*shell)[2];     /* by rounded wave number: the sum of S, and the number of vectors */
    gsl_fft_complex_wavetable *table;
    gsl_fft_complex_workspace *work;
};

static bool applies(const struct quench_subject *subject)
{
    return quench_is_on_lattice(&subject->system->potential);
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    (void)subject;
    quench_declare_series(record, "unbinned_domain_length", "sigma",
                          "2 pi / <k>, weighted by S(k) over all wave vectors");
    quench_declare_series(record, "domain_length", "sigma",
                          "2 pi / <k>, weighted by the circular average of S(k)");
}

static void transform(struct spectrum *spectrum, const struct quench_frame *frame)
{
    size_t side = spectrum->side;
    for (size_t i = 0; i < frame->count; i++) {
        const double *site = frame->position[i];
        spectrum->amplitude[(size_t)site[1] * side + (size_t)site[0]][0] = 1;
    }
    for (size_t y = 0; y < side; y++)
        gsl_fft_complex_forward(spectrum->amplitude[y * side], 1, side, spectrum->table,
                                spectrum->work);
    for (size_t x = 0; x < side; x++)
        gsl_fft_complex_forward(spectrum->amplitude[x], side, side, spectrum->table,
                                spectrum->work);
}

/* Wave numbers are in units of 2 pi / side, within the first Brillouin zone and without k = 0. */
static void record_lengths(struct spectrum *spectrum, const struct quench_sample *sample)
{
    size_t side = spectrum->side;
    double weight = 0, moment = 0;
    for (size_t row = 0; row < side; row++)
        for (size_t column = row == 0; column < side; column++) {
            size_t x = column < side - column ? column : side - column;
            size_t y = row < side - row ? row : side - row;
            const double *amplitude = spectrum->amplitude[row * side + column];
            double power = amplitude[0] * amplitude[0] + amplitude[1] * amplitude[1];
            double number = sqrt((double)(x * x + y * y));
            weight += power;
            moment += power * number;
            spectrum->shell[lround(number)][0] += power;
            spectrum->shell[lround(number)][1]++;
        }
    quench_sample_put(sample, "unbinned_domain_length", (double)side * weight / moment);
    double total = weight;
    weight = moment = 0;
    for (size_t number = 1; number <= side / 2; number++) {
        double power = spectrum->shell[number][0] / spectrum->shell[number][1];
        weight += power;
        moment += power * (double)number;
    }
    /* A chequerboard scatters only outside the circle, and leaves rounding errors within it. */
    if (weight > 1e-18 * total)
        quench_sample_put(sample, "domain_length", (double)side * weight / moment);
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    const struct quench_frame *frame = &sample->snapshot->frame;
    size_t side = (size_t)frame->box[0];
    if (frame->count == side * side)
        return QUENCH_OK; /* a full lattice scatters nothing, and its lengths stay NaN */
    struct spectrum spectrum = {.side = side,
                                .amplitude = calloc(side * side, sizeof *spectrum.amplitude),
                                .shell = calloc(side, sizeof *spectrum.shell),
                                .table = gsl_fft_complex_wavetable_alloc(side),
                                .work = gsl_fft_complex_workspace_alloc(side)};
    bool has_room = spectrum.amplitude && spectrum.shell && spectrum.table && spectrum.work;
    if (has_room) {
        transform(&spectrum, frame);
        record_lengths(&spectrum, sample);
    }
    gsl_fft_complex_workspace_free(spectrum.work);
    gsl_fft_complex_wavetable_free(spectrum.table);
    free(spectrum.shell);
    free(spectrum.amplitude);
    return has_room ? QUENCH_OK : quench_out_of_memory(error);
}

QUENCH_OBSERVER(domain_length) = {
    .name = "domain-length",
    .help = "The size of the lattice gas's domains, from the first moment of the structure factor.",
    .applies = applies,
    .declare = declare,
    .measure = measure,
};
