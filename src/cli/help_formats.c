/* The reference in docs/, the man page and bash completion, all from the same tables. */
#include <stdio.h>
#include <string.h>

#include "cli/help_formats.h"
#include "cli/help_phrases.h"
#include "cli/options.h"
#include "core/error.h"
#include "core/text.h"
#include "core/version.h"

static const char *const headings[] = {"Sections", "Models", "Starts", "Methods", "Observables"};

/* Lines that start with a space are examples, and code spans are taken literally too. */
static void put_markdown(const char *text, bool is_cell)
{
    bool is_code = false, is_example = false;
    for (const char *at = text; at && *at; at++) {
        if (!is_cell && (at == text || at[-1] == '\n')) {
            if (is_example != (*at == ' '))
                fputs("```\n", stdout);
            is_example = *at == ' ';
        }
        is_code ^= *at == '`';
        if ((*at == '|' && is_cell) || (strchr("*<", *at) && !is_code && !is_example))
            putchar('\\');
        putchar(*at == '\n' && is_cell ? ' ' : *at);
    }
    if (is_example)
        fputs("\n```", stdout);
}

static void put_cell(const char *text)
{
    putchar(' ');
    put_markdown(text, true);
    fputs(" |", stdout);
}

static void markdown_command(const struct quench_command *command)
{
    char text[512];
    quench_command_usage(command, text, sizeof text);
    printf("\n### quench %s\n\n    %s\n\n", command->name, text);
    put_markdown(command->summary, false);
    putchar('\n');
    if (command->help) {
        putchar('\n');
        put_markdown(command->help, false);
        putchar('\n');
    }
    for (const struct quench_option *option = command->options; option && option->name; option++) {
        char cell[sizeof text + 2];
        if (option == command->options)
            puts("\n| option | meaning |\n| --- | --- |");
        quench_help_option(option, text, sizeof text);
        snprintf(cell, sizeof cell, "`%s`", text);
        putchar('|');
        put_cell(cell);
        put_cell(option->help);
        putchar('\n');
    }
}

static void markdown_topic(const struct quench_topic *topic)
{
    printf("\n### %s\n\n", topic->name);
    put_markdown(topic->help, false);
    putchar('\n');
    for (const struct quench_parameter *row = topic->parameters; row && row->key; row++) {
        char text[512];
        if (row == topic->parameters)
            puts("\n| key | meaning | unit | values | default |\n| --- | --- | --- | --- | --- |");
        printf("| `%s` |", row->key);
        put_cell(row->help);
        put_cell(row->unit);
        quench_help_values(row, text, sizeof text);
        put_cell(text);
        quench_help_default(row, text, sizeof text);
        put_cell(text);
        putchar('\n');
    }
}

static void markdown(void)
{
    puts(
        "# Reference\n\nEvery command and job key, as `quench help` gives them. `make docs` writes "
        "this page from the\nprogram's tables. [Job files](job-files.md) explains the syntax.\n\n"
        "## Commands");
    for (size_t k = 0; quench_commands[k]; k++)
        markdown_command(quench_commands[k]);
    for (int family = 0; family < QUENCH_FAMILY_COUNT; family++) {
        struct quench_topic topic;
        printf("\n## %s\n", headings[family]);
        for (size_t k = 0; quench_topic_at(family, k, &topic); k++)
            markdown_topic(&topic);
    }
}

/* A request and its text, escaped for roff. */
static void put_roff(const char *request, const char *text)
{
    fputs(request, stdout);
    for (const char *at = text; at && *at; at++) {
        if ((at == text || at[-1] == '\n') && (*at == '.' || *at == '\''))
            fputs("\\&", stdout);
        if (*at == '\\' || *at == '-')
            fputs(*at == '-' ? "\\-" : "\\e", stdout);
        else if (*at != '\n' || at[1])
            putchar(*at);
    }
    putchar('\n');
}

static void man_command(const struct quench_command *command)
{
    char text[512];
    quench_command_usage(command, text, sizeof text);
    put_roff(".SS ", text);
    put_roff("", command->summary);
    if (command->help)
        put_roff(".PP\n", command->help);
    for (const struct quench_option *option = command->options; option && option->name; option++) {
        quench_help_option(option, text, sizeof text);
        put_roff(".TP\n.B ", text);
        put_roff("", option->help);
    }
}

static void man_topic(const struct quench_topic *topic)
{
    printf(".SS %s ", quench_family_name(topic->family));
    put_roff("", topic->name);
    put_roff("", topic->help);
    for (const struct quench_parameter *row = topic->parameters; row && row->key; row++) {
        char text[2048];
        quench_help_parameter(row, "; ", text, sizeof text);
        put_roff(".TP\n.B ", row->key);
        put_roff("", text);
    }
}

static void man(void)
{
    printf(".TH QUENCH 1 \"\" \"quench %s\" \"User Commands\"\n.nh\n.ad l\n", quench_version());
    puts(".SH NAME\nquench \\- Monte Carlo maps of where, and how, particles assemble\n"
         ".SH SYNOPSIS\n.B quench\n.I command\n.RI [ argument ]...\n.br\n.B quench \\-\\-version\n"
         ".SH DESCRIPTION\nQuench runs the grid of simulations that a job file describes, alone or "
         "under\n.BR mpirun (1)\nor\n.BR srun (1),\nand writes one HDF5 file.\n.SH COMMANDS");
    for (size_t k = 0; quench_commands[k]; k++)
        man_command(quench_commands[k]);
    put_roff(".SH JOB FILES\nA list or a range in model, system or method becomes an axis.\n"
             ".PP\n.nf\n.RS\n",
             quench_help_job);
    puts(".RE\n.fi");
    for (int family = 0; family < QUENCH_FAMILY_COUNT; family++) {
        struct quench_topic topic;
        for (size_t k = 0; quench_topic_at(family, k, &topic); k++)
            man_topic(&topic);
    }
    puts(".SH ENVIRONMENT\n.TP\n.B QUENCH_ISA\nForces a vector path: portable, avx2 or avx512.\n"
         ".SH EXIT STATUS\n0 done; 1 failed; 2 bad input, with nothing run or overwritten;\n"
         "75 stopped early with everything saved.");
}

static void bash_words(void)
{
    struct quench_topic topic;
    fputs("    local commands='", stdout);
    for (size_t k = 0; quench_commands[k]; k++)
        printf(" %s", quench_commands[k]->name);
    fputs("'\n    local topics='job keys", stdout);
    for (int family = 0; family < QUENCH_FAMILY_COUNT; family++) {
        printf(" %ss", quench_family_name(family));
        for (size_t k = 0; quench_topic_at(family, k, &topic); k++)
            printf(" %s", topic.name);
    }
    fputs("'\n    local keys='", stdout);
    for (struct quench_walk walk = {0}; quench_walk_next(&walk);) {
        struct quench_walk first = {0}; /* several models may have the key */
        while (quench_walk_next(&first) && strcmp(first.row->key, walk.row->key) != 0)
            continue;
        if (first.family == walk.family && first.next_topic == walk.next_topic)
            printf(" %s", walk.row->key);
    }
    puts("'\n    local options=''\n    case ${COMP_WORDS[1]} in");
    for (size_t k = 0; quench_commands[k]; k++) {
        const struct quench_option *option = quench_commands[k]->options;
        printf("    %s) options='--help", quench_commands[k]->name);
        for (; option && option->name; option++)
            printf(" --%s", option->name);
        puts("' ;;");
    }
    puts("    esac");
}

static void bash(void)
{
    puts("# Completion of quench(1) in bash. Where nothing here fits, bash offers file names.\n"
         "_quench() {");
    bash_words();
    puts("    local word=${COMP_WORDS[COMP_CWORD]} words='' suffix=''\n"
         "    if ((COMP_CWORD == 1)); then\n"
         "        words=\"$commands --help --version\"\n"
         "    elif [[ ${COMP_WORDS[COMP_CWORD - 1]} == --set ]]; then\n"
         "        words=$keys suffix='='\n"
         "        compopt -o nospace 2>/dev/null\n"
         "    elif [[ $word == -* ]]; then\n"
         "        words=$options\n"
         "    elif [[ ${COMP_WORDS[1]} == help ]]; then\n"
         "        words=\"$commands $topics $keys\"\n"
         "    fi\n"
         "    mapfile -t COMPREPLY < <(compgen -S \"$suffix\" -W \"$words\" -- \"$word\")\n"
         "}\n"
         "complete -o default -F _quench quench");
}

int quench_help_reference(const char *format, struct quench_error *error)
{
    if (quench_same_word(format, "markdown"))
        markdown();
    else if (quench_same_word(format, "man"))
        man();
    else if (quench_same_word(format, "bash"))
        bash();
    else
        return quench_refuse(error, "", "--format is markdown, man or bash, not '%.60s'", format);
    return QUENCH_OK;
}
