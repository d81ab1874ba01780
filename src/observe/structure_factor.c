/* The static structure factor S(q) = <|rho(q)|^2> / N, averaged over shells of waves. Each frame
 * tries other waves, so all of a shell count equally in the end. */
#include <stdlib.h>

#include "core/memory.h"
#include "observe/declare.h"
#include "observe/equilibrium.h"
#include "observe/modes.h"
#include "particles/box.h"

enum { SHELLS = 100, WAVES = 16, TRIES = 20 * WAVES }; /* the last two for each shell and frame */
static const double shell_width = 0.2;

struct shells {
    struct quench_thinning thinning;
    double sum[SHELLS], count[SHELLS];
};

static bool applies(const struct quench_subject *subject)
{
    return quench_has_spheres(subject) && quench_measures(subject, "structure_factor");
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    (void)subject;
    const struct quench_dimension q = {
        "q", "1/sigma", "wavenumber", SHELLS, shell_width / 2, shell_width, false};
    quench_declare_row(record, "structure_factor", "1", "static structure factor S(q)", q);
}

static void transfer(void *state, struct quench_archive *archive)
{
    struct shells *shells = state;
    quench_thinning_transfer(&shells->thinning, archive);
    quench_archive_field(archive, "sum", QUENCH_F64, shells->sum, SHELLS);
    quench_archive_field(archive, "count", QUENCH_F64, shells->count, SHELLS);
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    (void)error;
    struct shells *shells = sample->state;
    double rescale;
    if (!quench_thinning_takes(&shells->thinning, sample, &rescale))
        return QUENCH_OK;
    for (int shell = 0; shell < SHELLS; shell++) {
        shells->sum[shell] *= rescale;
        shells->count[shell] *= rescale;
    }
    /* Keyed by a position, so that replicas try different waves. */
    const struct quench_frame *frame = &sample->snapshot->frame;
    struct quench_key key = {{(uint32_t)sample->index}};
    struct quench_random random =
        quench_random_open(quench_key_mix_number(key, frame->position[0][0]), "waves");
    struct quench_wave waves[SHELLS * WAVES];
    int shell_of[SHELLS * WAVES];
    size_t count = 0;
    for (int shell = 0; shell < SHELLS; shell++) {
        double low = shell * shell_width;
        for (size_t attempt = 0, last = count + WAVES; attempt < TRIES && count < last; attempt++)
            if (quench_wave_draw(&random, frame->box, quench_frame_dimensions(frame), low,
                                 low + shell_width, &waves[count]))
                shell_of[count++] = shell;
    }
    double modes[SHELLS * WAVES][2];
    QUENCH_ISA_PICK(sample->subject->system->isa, quench_modes_find)(frame, waves, count, modes);
    for (size_t w = 0; w < count; w++) {
        shells->sum[shell_of[w]] += modes[w][0] * modes[w][0] + modes[w][1] * modes[w][1];
        shells->count[shell_of[w]]++;
    }
    return QUENCH_OK;
}

static int summarise(const struct quench_subject *subject, const void *state, size_t samples,
                     struct quench_record *record, struct quench_error *error)
{
    (void)samples, (void)error;
    const struct shells *shells = state;
    double *factor = quench_record_at(record, "structure_factor", 0);
    for (int shell = 0; shell < SHELLS; shell++)
        if (shells->count[shell] > 0)
            factor[shell] =
                shells->sum[shell] / (shells->count[shell] * (double)subject->system->count);
    return QUENCH_OK;
}

QUENCH_OBSERVER(structure_factor) = {
    .name = "structure_factor",
    .help = "The static structure factor S(q), averaged after run.equilibrate, in bins of width "
            "0.2 / sigma up to q = 20 / sigma.",
    .applies = applies,
    .declare = declare,
    .state_size = sizeof(struct shells),
    .transfer = transfer,
    .measure = measure,
    .summarise = summarise,
};
