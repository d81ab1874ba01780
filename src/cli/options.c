#include "cli/options.h"

#include <stdio.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"

/* The build writes command.list from the lines in src/ that begin with QUENCH_COMMAND(name). */
#define ENTRY(kind, name) extern const struct quench_command quench_command_##name;
#include "command.list"
#undef ENTRY
#define ENTRY(kind, name) &quench_command_##name,

const struct quench_command *const quench_commands[] = {
#include "command.list"
    NULL};

const struct quench_command *quench_command_find(const char *name)
{
    for (size_t k = 0; quench_commands[k]; k++)
        if (strcmp(quench_commands[k]->name, name) == 0)
            return quench_commands[k];
    return NULL;
}

void quench_command_usage(const struct quench_command *command, char *text, size_t size)
{
    snprintf(text, size, "quench %s", command->name);
    if (command->operands && command->operands[0])
        quench_append(text, size, " %s", command->operands);
    for (const struct quench_option *option = command->options; option && option->name; option++) {
        quench_append(text, size, option->is_required ? " " : " [");
        if (option->letter)
            quench_append(text, size, "-%c", option->letter);
        else
            quench_append(text, size, "--%s", option->name);
        quench_append(text, size, "%s%s%s%s", option->value ? " " : "",
                      option->value ? option->value : "", option->is_required ? "" : "]",
                      option->repeats ? "..." : "");
    }
}

/* Operands have no name. */
static const char *find(const struct quench_arguments *arguments, const char *name, size_t index)
{
    for (size_t k = 0; k < arguments->count; k++) {
        const struct quench_option *option = arguments->list[k].option;
        if (strcmp(option ? option->name : "", name) == 0 && index-- == 0)
            return arguments->list[k].value;
    }
    return NULL;
}

const char *quench_operand(const struct quench_arguments *arguments, size_t index)
{
    return find(arguments, "", index);
}

const char *quench_option(const struct quench_arguments *arguments, const char *name, size_t index)
{
    return find(arguments, name, index);
}

/* Reads "--name", "--name=value", "-n" or "-nvalue". The value stays NULL unless attached. */
static int match(const struct quench_command *command, const char *word,
                 struct quench_argument *argument, struct quench_error *error)
{
    bool is_long = word[1] == '-';
    const char *start = word + 1 + is_long, *end = start + strcspn(start, "=");
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)(end - start), start);
    struct quench_suggestion suggestion = {.word = name};
    for (const struct quench_option *option = command->options; option && option->name; option++) {
        bool is_named = strcmp(option->name, name) == 0;
        quench_suggest(&suggestion, option->name);
        if (is_long && is_named)
            *argument = (struct quench_argument){option, *end ? end + 1 : NULL};
        else if (!is_long && !is_named && option->letter == *start)
            *argument = (struct quench_argument){option, start[1] ? start + 1 : NULL};
        else
            continue;
        if (!is_long && start[1] == '=')
            argument->value++;
        return QUENCH_OK;
    }
    if (suggestion.best)
        return quench_refuse(error, "", "unknown option '%.60s'; did you mean '--%s'?", word,
                             suggestion.best);
    return quench_refuse(error, "", "unknown option '%.60s'", word);
}

/* Moves `words` on if the option takes the next one. */
static int read_option(const struct quench_command *command, char *const **words,
                       struct quench_arguments *arguments, struct quench_error *error)
{
    struct quench_argument argument;
    QUENCH_TRY(match(command, **words, &argument, error));
    const struct quench_option *option = argument.option;
    const char *next = (*words)[1];
    if (!option->value && argument.value)
        return quench_refuse(error, "", "--%s takes no value", option->name);
    if (option->value && !argument.value && next && strncmp(next, "--", 2) != 0)
        argument.value = *++*words;
    if (option->value && (!argument.value || !argument.value[0]))
        return quench_refuse(error, "", "--%s needs a value: %s", option->name, option->value);
    if (!option->repeats && quench_option(arguments, option->name, 0))
        return quench_refuse(error, "", "--%s is given twice; keep one", option->name);
    if (!option->value)
        argument.value = "";
    arguments->list[arguments->count++] = argument;
    return QUENCH_OK;
}

static int read_words(const struct quench_command *command, char *const *words,
                      struct quench_arguments *arguments, struct quench_error *error)
{
    bool options_ended = false;
    for (; *words; words++) {
        const char *word = *words;
        if (options_ended || word[0] != '-' || !word[1])
            arguments->list[arguments->count++] = (struct quench_argument){NULL, word};
        else if (strcmp(word, "--") == 0)
            options_ended = true;
        else
            QUENCH_TRY(read_option(command, &words, arguments, error));
    }
    size_t named = 0;
    for (const char *word = command->operands; *word; word += strspn(word, " ")) {
        if (!quench_operand(arguments, named++) && *word != '[')
            return quench_refuse(error, "", "%s needs %s", command->name, command->operands);
        word += strcspn(word, " ");
    }
    const char *extra =
        quench_operand(arguments, command->most_operands ? command->most_operands : named);
    if (extra)
        return quench_refuse(error, "", "unexpected argument '%.200s'", extra);
    for (const struct quench_option *option = command->options; option && option->name; option++)
        if (option->is_required && !quench_option(arguments, option->name, 0))
            return quench_refuse(error, "", "%s needs --%s %s", command->name, option->name,
                                 option->value);
    return QUENCH_OK;
}

int quench_arguments_parse(const struct quench_command *command, char *const *words,
                           struct quench_arguments *arguments, struct quench_error *error)
{
    *arguments = (struct quench_arguments){0};
    size_t count = 0;
    for (; words[count] && strcmp(words[count], "--") != 0; count++)
        arguments->wants_help |= !strcmp(words[count], "--help") || !strcmp(words[count], "-h");
    if (arguments->wants_help)
        return QUENCH_OK;
    while (words[count])
        count++;
    QUENCH_TRY(quench_new(arguments->list, count + 1, error));
    int status = read_words(command, words, arguments, error);
    if (status != QUENCH_OK) {
        char usage[512];
        quench_command_usage(command, usage, sizeof usage);
        quench_append(error->message, sizeof error->message, "\nusage: %s", usage);
    }
    return status;
}
