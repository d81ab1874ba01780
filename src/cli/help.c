/* `quench help`, for a terminal. */
#include "cli/help.h"

#include <string.h>

#include "cli/help_formats.h"
#include "cli/help_phrases.h"
#include "cli/options.h"
#include "core/error.h"
#include "core/text.h"

enum { WIDTH = 80 };

/* Fills lines from `column` on and indents the later ones. Line ends in the text stay, and so does
 * a line that starts with a space, which is an example. */
static void wrap(FILE *out, const char *text, int column, int indent)
{
    bool is_line_empty = true, is_literal = *text == ' ';
    while (*text) {
        int length = (int)strcspn(text, is_literal ? "\n" : " \n");
        if (!is_line_empty && column + 1 + length > WIDTH) {
            column = fprintf(out, "\n%*s", indent, "") - 1;
            is_line_empty = true;
        }
        column += fprintf(out, "%s%.*s", is_line_empty ? "" : " ", length, text);
        is_line_empty = false;
        text += length;
        if (text[0] == '\n' && text[1]) {
            column = fprintf(out, "\n%*s", indent, "") - 1;
            is_line_empty = true;
            is_literal = text[1] == ' ';
        }
        text += *text != '\0';
    }
    fputc('\n', out);
}

static void print_item(FILE *out, const char *name, const char *text, int indent)
{
    int column = fprintf(out, "  %s", name);
    if (column + 2 > indent) {
        fputc('\n', out);
        column = 0;
    }
    fprintf(out, "%*s", indent - column, "");
    wrap(out, text ? text : "", indent, indent);
}

void quench_help_overview(FILE *out)
{
    fputs("Quench maps where, and how, particles assemble. It runs the simulations that a\n"
          "job file describes, and writes their results to one HDF5 file.\n\n"
          "usage: quench COMMAND [ARGUMENT]...\n"
          "       quench --version\n\n"
          "Commands:\n",
          out);
    for (size_t k = 0; quench_commands[k]; k++)
        print_item(out, quench_commands[k]->name, quench_commands[k]->summary, 14);
    fputs("\n`quench help TOPIC` explains a command, a key such as model.lambda, or one of:\n",
          out);
    print_item(out, "job", "an example job file to start from", 14);
    print_item(out, "keys", "every key of a job file", 14);
    for (int family = 0; family < QUENCH_FAMILY_COUNT; family++) {
        char plural[32], names[1024];
        snprintf(plural, sizeof plural, "%ss", quench_family_name(family));
        quench_topic_names(family, names, sizeof names);
        print_item(out, plural, names, 14);
    }
    fputs("\nExit codes: 0 done, 1 failed, 2 bad input, 75 stopped early with everything saved.\n",
          out);
}

void quench_help_command(const struct quench_command *command)
{
    char text[512];
    quench_command_usage(command, text, sizeof text);
    printf("usage: %s\n\n", text);
    wrap(stdout, command->summary, 0, 0);
    if (command->help) {
        putchar('\n');
        wrap(stdout, command->help, 0, 0);
    }
    for (const struct quench_option *option = command->options; option && option->name; option++) {
        if (option == command->options)
            puts("\nOptions:");
        quench_help_option(option, text, sizeof text);
        print_item(stdout, text, option->help, 26);
    }
}

static void print_parameter(const struct quench_parameter *row)
{
    char text[2048];
    quench_help_parameter(row, "\n", text, sizeof text);
    print_item(stdout, row->key, text, 28);
}

static void print_topic(const struct quench_topic *topic)
{
    int column = printf("%s %s: ", quench_family_name(topic->family), topic->name);
    wrap(stdout, topic->help ? topic->help : "", column, 0);
    for (const struct quench_parameter *row = topic->parameters; row && row->key; row++)
        print_parameter(row);
}

static bool adds_to(const struct quench_topic *topic, const char *section)
{
    for (const struct quench_parameter *row = topic->parameters; row && row->key; row++)
        if (quench_key_is_in(row->key, section))
            return true;
    return false;
}

/* A word may name several things: `run` is a command and a section. Counts what it printed. */
static size_t print_topics(const char *word, size_t printed)
{
    for (int family = 0; family < QUENCH_FAMILY_COUNT; family++) {
        char plural[32];
        snprintf(plural, sizeof plural, "%ss", quench_family_name(family));
        bool wants_all = quench_same_word(word, plural) || quench_same_word(word, "keys") ||
                         quench_same_word(word, quench_family_name(family));
        struct quench_topic topic;
        for (size_t k = 0; quench_topic_at(family, k, &topic); k++) {
            if (!wants_all && !quench_same_word(word, topic.name) && !adds_to(&topic, word))
                continue;
            if (printed++)
                putchar('\n');
            print_topic(&topic);
        }
    }
    return printed;
}

static size_t print_keys(const char *word, size_t printed)
{
    for (struct quench_walk walk = {0}; quench_walk_next(&walk);) {
        const char *key = walk.row->key;
        if (!quench_same_word(word, key) && !quench_same_word(word, quench_key_name(key)))
            continue;
        printf("%s%s %s:\n", printed++ ? "\n" : "", quench_family_name(walk.topic.family),
               walk.topic.name);
        print_parameter(walk.row);
    }
    return printed;
}

static void print_job(void)
{
    printf("# A job for `quench run`. `quench help keys` explains every key.\n"
           "# In model, system and method, a list or a range becomes an axis of the map:\n"
           "#   [0.1, 0.2]   {from: 0.2, to: 0.6, step: 0.1}\n"
           "#   {from: 0.01, to: 1, count: 5, spacing: log}\n"
           "# To choose points that do not form a grid, list them:\n"
           "#   points: [{lambda: 0.03, temperature: 0.28}, {lambda: 0.1, temperature: 0.4}]\n"
           "# A value that changes in time is {schedule: [[0, 0.5], [1000, 0.2]]}.\n"
           "%s",
           quench_help_job);
}

static int refuse_topic(const char *word, struct quench_error *error)
{
    static const char *const fixed[] = {"job",    "keys",    "sections",    "models",
                                        "starts", "methods", "observables", NULL};
    struct quench_suggestion suggestion = {.word = word};
    struct quench_topic topic;
    for (size_t k = 0; quench_commands[k]; k++)
        quench_suggest(&suggestion, quench_commands[k]->name);
    for (size_t k = 0; fixed[k]; k++)
        quench_suggest(&suggestion, fixed[k]);
    for (int family = 0; family < QUENCH_FAMILY_COUNT; family++)
        for (size_t k = 0; quench_topic_at(family, k, &topic); k++)
            quench_suggest(&suggestion, topic.name);
    for (struct quench_walk walk = {0}; quench_walk_next(&walk);)
        quench_suggest(&suggestion,
                       strchr(word, '.') ? walk.row->key : quench_key_name(walk.row->key));
    if (suggestion.best)
        return quench_refuse(error, "", "no help on '%.60s'; did you mean '%s'?", word,
                             suggestion.best);
    return quench_refuse(error, "", "no help on '%.60s'; `quench help` lists the topics", word);
}

static int run(const struct quench_arguments *arguments, struct quench_error *error)
{
    const char *word = quench_operand(arguments, 0);
    const char *format = quench_option(arguments, "format", 0);
    if (format && word)
        return quench_refuse(error, "", "--format prints the whole reference; give it no topic");
    if (format)
        return quench_help_reference(format, error);
    if (!word) {
        quench_help_overview(stdout);
        return QUENCH_OK;
    }
    if (quench_same_word(word, "job")) {
        print_job();
        return QUENCH_OK;
    }
    const struct quench_command *command = quench_command_find(word);
    if (command)
        quench_help_command(command);
    if (print_keys(word, print_topics(word, command != NULL)) == 0)
        return refuse_topic(word, error);
    return QUENCH_OK;
}

static const struct quench_option options[] = {
    {.name = "format",
     .value = "FORMAT",
     .help = "print the whole reference instead: markdown, man, or bash for completion"},
    {0},
};

QUENCH_COMMAND(help) = {
    .name = "help",
    .operands = "[TOPIC]",
    .summary = "explain a command, a job key, a model, a start, a method or an observable",
    .options = options,
    .run = run,
};
