#include "model/column_names.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "core/text.h"

enum { LONGEST_HEADING = 4096 };
enum meaning { OTHER, DISTANCE, ENERGY, FORCE, PROSE, MEANINGS };

static const char *const names[MEANINGS] = {
    [OTHER] = "",
    [DISTANCE] = "r x rij dist distance separation radius",
    [ENERGY] = "u v e w uij vij ur vr pe pot epot upot phi pmf energy energies potential",
    [FORCE] = "f fij fr force forces du dv de dudr dvdr dedr deriv derivative gradient",
    [PROSE] = "vs versus against of",
};

static enum meaning meaning_of_word(const char *word, size_t length)
{
    for (enum meaning meaning = DISTANCE; meaning < MEANINGS; meaning++)
        if (quench_has_word(names[meaning], word, length))
            return meaning;
    return OTHER;
}

/* By the first known word before any argument or unit, as in "pair energy", "U_LJ(r)", "r/sigma"
 * or "-dU/dr". A prime makes a derivative. */
static enum meaning meaning_of(const char *name)
{
    while (*name && !strchr("([/", *name)) {
        size_t length = 0;
        while (isalpha((unsigned char)name[length]))
            length++;
        enum meaning meaning = meaning_of_word(name, length);
        if (meaning != OTHER)
            return meaning == ENERGY && name[length] == '\'' ? FORCE : meaning;
        name += length ? length : 1;
    }
    return OTHER;
}

/* Between spaces, a unit in brackets belongs to the name before it. */
static char *next_name(char **cursor, const char *separator)
{
    if (*separator)
        return strsep(cursor, separator);
    char *word = quench_next_word(cursor);
    while (word && strchr("([", *word)) {
        while (word && !strpbrk(word, ")]"))
            word = quench_next_word(cursor);
        word = quench_next_word(cursor);
    }
    return word;
}

static void read_heading(char *line, size_t number, size_t width,
                         struct quench_column_names *columns)
{
    line += strspn(line, "#%! \t");
    const char *colon = strchr(line, ':');
    if (colon && strncasecmp(line, "columns", 7) == 0)
        line += colon + 1 - line;
    const char *separator = strchr(line, ';') ? ";" : strchr(line, ',') ? "," : "";
    if (!*separator && strchr(line, '\t') && !strstr(line, "\t\t"))
        separator = "\t";
    size_t first[MEANINGS] = {0}, count = 0, named = 0; /* columns from 1 */
    for (char *name; (name = next_name(&line, separator));) {
        enum meaning meaning = meaning_of(name);
        count++;
        named = *quench_trim(name) ? count : named;
        first[meaning] = first[meaning] ? first[meaning] : count;
    }
    /* A heading that does not fit the rows can still warn that the second column is a force. */
    bool fits = named == width, warns = first[DISTANCE] == 1 && first[FORCE] == 2;
    if (!(fits || warns) || first[PROSE] || !first[DISTANCE] || !(first[ENERGY] || first[FORCE]))
        return;
    size_t energy = fits && first[ENERGY] ? first[ENERGY] : first[DISTANCE] % width + 1;
    *columns = (struct quench_column_names){first[DISTANCE] - 1, energy - 1, number,
                                            .lacks_energy = energy == first[FORCE]};
}

void quench_column_names_find(const char *text, size_t size, size_t width,
                              struct quench_column_names *columns)
{
    *columns = (struct quench_column_names){.distance = 0, .energy = 1};
    for (size_t at = 0, number = 1; at < size; number++) {
        char line[LONGEST_HEADING];
        size_t length = strcspn(text + at, "\n");
        if (length < sizeof line && text[at] != '@') {
            memcpy(line, text + at, length);
            line[length] = '\0';
            read_heading(line, number, width, columns);
        }
        at += length + 1;
    }
}
