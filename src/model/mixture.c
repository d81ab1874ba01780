#include "model/mixture.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/error.h"
#include "core/text.h"

const struct quench_parameter quench_mixture_parameters[] = {
    {.key = "model.size_ratio",
     .kind = QUENCH_REAL,
     .preset = "1",
     .min = 0.1,
     .max = 1,
     .help = "diameter of the small spheres divided by that of the large ones"},
    {.key = "model.large_fraction",
     .kind = QUENCH_REAL,
     .preset = "1",
     .min = 0,
     .max = 1,
     .flags = QUENCH_ABOVE_MIN,
     .help = "fraction of the spheres that are large"},
    {0},
};

ptrdiff_t quench_species_find(const struct quench_mixture *mixture, const char *name)
{
    for (size_t s = 0; s < mixture->species_count; s++)
        if (strcmp(mixture->species[s].name, name) == 0)
            return (ptrdiff_t)s;
    return -1;
}

void quench_species_list(const struct quench_mixture *mixture, char *text, size_t size)
{
    text[0] = '\0';
    for (size_t s = 0; s < mixture->species_count; s++)
        quench_append(text, size, "%s%s", s ? ", " : "", mixture->species[s].name);
}

static struct quench_species *add_species(struct quench_mixture *mixture, const char *name,
                                          double fraction, double diameter)
{
    struct quench_species *species = &mixture->species[mixture->species_count++];
    *species = (struct quench_species){.fraction = fraction, .diameter = diameter};
    quench_append(species->name, sizeof species->name, "%s", name);
    return species;
}

/* Any key under a species makes it exist. A fraction that is not given is NaN. */
static int read_species(struct quench_system *system, struct quench_error *error)
{
    static const char prefix[] = "model.species.";
    struct quench_mixture *mixture = &system->mixture;
    const struct quench_value *value;
    for (size_t at = 0; (value = quench_settings_next(&system->settings, &at));) {
        const char *key = value->parameter->key;
        if (strncmp(key, prefix, strlen(prefix)) != 0)
            continue;
        const char *rest = key + strlen(prefix), *leaf = strchr(rest, '.') + 1;
        char name[QUENCH_SPECIES_NAME_SIZE];
        snprintf(name, sizeof name, "%.*s", (int)(leaf - 1 - rest), rest);
        ptrdiff_t index = quench_species_find(mixture, name);
        if (index < 0 && mixture->species_count == QUENCH_MAX_SPECIES)
            return quench_refuse(error, key, "model.species lists more than the limit of %d",
                                 QUENCH_MAX_SPECIES);
        struct quench_species *species =
            index < 0 ? add_species(mixture, name, NAN, 1) : &mixture->species[index];
        if (strcmp(leaf, "fraction") == 0)
            species->fraction = value->number;
        else if (strcmp(leaf, "diameter") == 0)
            species->diameter = value->number;
    }
    mixture->is_listed = mixture->species_count > 0;
    return QUENCH_OK;
}

/* Species without a fraction share what the others leave. */
static int complete_fractions(struct quench_mixture *mixture, struct quench_error *error)
{
    const double rounding = 0.0101; /* lets three times 0.33 pass */
    double sum = 0, missing = 0;
    char key[QUENCH_KEY_SIZE] = "";
    for (size_t s = 0; s < mixture->species_count; s++) {
        const struct quench_species *species = &mixture->species[s];
        missing += isnan(species->fraction) != 0;
        sum += isnan(species->fraction) ? 0 : species->fraction;
        if (!*key && !isnan(species->fraction))
            quench_append(key, sizeof key, "model.species.%s.fraction", species->name);
    }
    if (missing > 0 ? sum > 1 + 1e-9 : fabs(sum - 1) > rounding)
        return quench_refuse(error, key,
                             "the fractions in model.species add up to %.6g, not 1; correct them. "
                             "A species without a fraction takes what the others leave",
                             sum);
    for (size_t s = 0; s < mixture->species_count; s++) {
        double *fraction = &mixture->species[s].fraction;
        if (missing == 0)
            *fraction /= sum;
        else if (isnan(*fraction))
            *fraction = fmax(0, 1 - sum) / missing;
    }
    return QUENCH_OK;
}

int quench_mixture_read(struct quench_system *system, struct quench_error *error)
{
    const struct quench_settings *settings = &system->settings;
    struct quench_mixture *mixture = &system->mixture;
    mixture->species_count = 0;
    mixture->polydispersity = quench_number(settings, "system.polydispersity");
    QUENCH_TRY(read_species(system, error));
    double ratio = fmin(1, quench_number(settings, "model.size_ratio"));
    double large = fmin(1, quench_number(settings, "model.large_fraction"));
    if (mixture->is_listed && (ratio < 1 || large < 1)) {
        const char *key = ratio < 1 ? "model.size_ratio" : "model.large_fraction";
        return quench_refuse(error, key, "%s and model.species both give the species; keep one",
                             key);
    }
    if (mixture->is_listed)
        QUENCH_TRY(complete_fractions(mixture, error));
    else
        add_species(mixture, "A", large, 1);
    if (ratio < 1 || large < 1)
        add_species(mixture, "B", 1 - large, ratio);
    mixture->widest = 0;
    for (size_t s = 0; s < mixture->species_count; s++)
        mixture->widest = fmax(mixture->widest, mixture->species[s].diameter);
    mixture->widest *= 1 + QUENCH_MOST_DEVIATIONS * mixture->polydispersity;
    return QUENCH_OK;
}

/* The running sum is what is rounded, so the counts add up. */
static size_t members_among(const struct quench_mixture *mixture, size_t species, size_t count)
{
    double before = 0;
    for (size_t s = 0; s < species; s++)
        before += mixture->species[s].fraction;
    double through =
        species + 1 >= mixture->species_count ? 1 : before + mixture->species[species].fraction;
    return (size_t)(llround(fmin(through, 1) * (double)count) -
                    llround(fmin(before, 1) * (double)count));
}

size_t quench_species_members(const struct quench_system *system, size_t species)
{
    return members_among(&system->mixture, species, system->count);
}

static double diameter_of(const struct quench_mixture *mixture, size_t species)
{
    return mixture->species_count ? mixture->species[species].diameter : 1;
}

bool quench_has_one_size(const struct quench_system *system)
{
    const struct quench_mixture *mixture = &system->mixture;
    for (size_t s = 0; s < mixture->species_count; s++)
        if (mixture->species[s].diameter != 1 && mixture->species[s].fraction > 0)
            return false;
    return mixture->polydispersity == 0 && !quench_has_pair_table(&system->potential);
}

bool quench_is_monodisperse(const struct quench_system *system)
{
    return quench_has_one_size(system) &&
           (!system->mixture.is_listed || system->mixture.species_count == 1);
}

double quench_mean_volume(const struct quench_system *system)
{
    const struct quench_mixture *mixture = &system->mixture;
    double variance = mixture->polydispersity * mixture->polydispersity, sum = 0, left = 1;
    for (size_t s = 0; s < quench_species_count(system); s++) {
        double members = (double)quench_species_members(system, s), d = diameter_of(mixture, s);
        double share =
            s + 1 < quench_species_count(system) ? members / (double)system->count : left;
        double spread = members > 1 ? variance : 0;
        sum +=
            share * (system->dimensions == 2 ? d * d * (1 + spread) : d * d * d * (1 + 3 * spread));
        left -= share;
    }
    return (system->dimensions == 2 ? M_PI / 4 : M_PI / 6) * sum;
}

/* Normal deviates in opposite pairs, stretched to a variance of 1. The first three moments are
 * then exact, and with them the packing fraction of every replica. */
static void draw_deviations(struct quench_random *random, double *deviation, size_t count)
{
    size_t half = count / 2;
    for (size_t k = 0; k < half; k++)
        do
            deviation[k] = fabs(quench_random_normal(random));
        while (deviation[k] > QUENCH_MOST_DEVIATIONS || deviation[k] == 0);
    for (double stretch = 2; half > 0 && fabs(stretch - 1) > 1e-12;) {
        long double squares = 0;
        for (size_t k = 0; k < half; k++)
            squares += deviation[k] * deviation[k];
        stretch = sqrt((double)count / (2 * (double)squares));
        for (size_t k = 0; k < half; k++)
            deviation[k] = fmin(deviation[k] * stretch, QUENCH_MOST_DEVIATIONS);
    }
    deviation[half] = 0;
    for (size_t k = 0; k < half; k++)
        deviation[count - 1 - k] = -deviation[k];
}

void quench_mixture_assign(const struct quench_system *system, size_t first,
                           struct quench_random *random, struct quench_frame *frame)
{
    const struct quench_mixture *mixture = &system->mixture;
    size_t placed[QUENCH_MAX_SPECIES] = {0};
    for (size_t i = 0; i < first; i++)
        placed[frame->species[i]]++;
    frame->is_two_dimensional = system->dimensions == 2;
    for (size_t s = 0, at = first; at < frame->count; s++) {
        size_t wanted = members_among(mixture, s, frame->count), left = frame->count - at;
        size_t count = wanted > placed[s] ? wanted - placed[s] : 0;
        if (count > left || s + 1 == quench_species_count(system))
            count = left;
        bool varies = mixture->polydispersity > 0 && count > 1;
        if (varies)
            draw_deviations(random, frame->diameter + at, count);
        for (size_t end = at + count; at < end; at++) {
            double deviation = varies ? mixture->polydispersity * frame->diameter[at] : 0;
            frame->species[at] = (uint8_t)s;
            frame->diameter[at] = diameter_of(mixture, s) * (1 + deviation);
        }
    }
}
