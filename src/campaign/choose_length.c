#include "campaign/choose_length.h"

#include <stdlib.h>
#include <string.h>

#include "job/rate.h"
#include "trajectory/timetable.h"

struct choice {
    struct quench_session *session;
    struct quench_history *history;
    struct quench_source *sources;
    size_t count;
    const struct quench_source *last; /* the source that the job is measured against */
    struct quench_setup setup;        /* of a point that it has work for */
    double end;                       /* of the job, there */
    struct quench_timetable timetables[2];
};

static double end_of(const struct choice *choice, int32_t length)
{
    return quench_stage_end(&choice->setup, choice->history->lengths[length].stage);
}

static int make_timetable(struct choice *choice, int which, int32_t length,
                          struct quench_error *error)
{
    double stages[QUENCH_MAX_STAGES][QUENCH_STAGE_SIZE];
    size_t count = quench_history_stages(choice->history, length, stages);
    return quench_timetable_of_stages(&choice->timetables[which], &choice->setup, (double *)stages,
                                      count, error);
}

static int too_many(const struct choice *choice, struct quench_error *error)
{
    return quench_conflict(choice->last, "the run's length has been changed too many times", "",
                           error);
}

static int add_sources(struct choice *choice, bool foreign, struct quench_error *error)
{
    char **runs = choice->session->work->runs;
    for (struct quench_source *source = choice->sources; source < choice->sources + choice->count;
         source++) {
        if (!source->is_shared || source->is_foreign != foreign)
            continue;
        source->length = quench_history_add_all(choice->history, source->manifest);
        if (source->length == QUENCH_NO_LENGTH)
            return too_many(choice, error);
        if (!runs[source->length] && !(runs[source->length] = strdup(source->manifest->parameters)))
            return quench_out_of_memory(error);
    }
    return QUENCH_OK;
}

static int check_measuring(const struct choice *choice, int32_t length, struct quench_error *error)
{
    const char *run = choice->session->work->runs[length];
    return run ? quench_check_measuring(&choice->session->grid, choice->last->point, choice->last,
                                        run, end_of(choice, length), error)
               : QUENCH_OK;
}

static bool is_measured_alike(const struct choice *choice, int32_t length)
{
    struct quench_error ignored;
    return check_measuring(choice, length, &ignored) == QUENCH_OK;
}

/* Whether any task of a length has come as far as the job goes. */
static int has_passed(const struct choice *choice, int32_t length, bool *has,
                      struct quench_error *error)
{
    const struct quench_session *session = choice->session;
    *has = false;
    for (const struct quench_source *source = choice->sources;
         source < choice->sources + choice->count; source++)
        *has |= source->is_shared && source->length == length && source->has_passed;
    struct quench_checkpoint_index index = {.work = session->paths.work};
    int status = QUENCH_OK;
    for (size_t task = 0;
         task < session->grid.tasks && !*has && choice->sources[0].is_shared && !status; task++) {
        struct quench_checkpoint checkpoint;
        status = quench_checkpoint_find(&index, quench_session_name(session, task, length), true,
                                        &checkpoint, error);
        *has = !quench_is_later(quench_session_point(session, task)->end, checkpoint.head.time);
        quench_checkpoint_free(&checkpoint);
    }
    quench_checkpoint_index_free(&index);
    return status;
}

/* A longer length that has taken a sample just where the job ends. */
static int find_cut(struct choice *choice, int32_t *parent, struct quench_error *error)
{
    bool is_passed = false;
    for (int32_t length = choice->history->count; length-- > 0;) {
        bool has = false;
        if (quench_is_later(end_of(choice, length), choice->end) &&
            is_measured_alike(choice, length))
            QUENCH_TRY(has_passed(choice, length, &has, error));
        if (!has)
            continue;
        is_passed = true;
        QUENCH_TRY(make_timetable(choice, 0, length, error));
        const struct quench_instant *sample = choice->timetables[0].samples.at;
        while (quench_is_later(choice->end, sample->time))
            sample++;
        if (!quench_is_later(sample->time, choice->end)) {
            *parent = length;
            return QUENCH_OK;
        }
    }
    if (is_passed && choice->session->purpose == QUENCH_RUNNING)
        quench_session_notice(
            choice->session,
            "no stored sample falls where this job ends, so the tasks that have gone further run "
            "again; to avoid that, end the run at the time of a stored sample");
    return QUENCH_OK;
}

/* The longest length that is shorter than the job, among those before and after the last one. */
static int32_t find_shorter(const struct choice *choice)
{
    int32_t best = QUENCH_NO_LENGTH;
    for (int32_t length = 0; length < choice->history->count; length++)
        if (quench_history_in_line(choice->history, length, choice->last->length) &&
            quench_is_later(choice->end, end_of(choice, length)) &&
            (length <= choice->last->length || is_measured_alike(choice, length)) &&
            (best == QUENCH_NO_LENGTH || end_of(choice, length) >= end_of(choice, best)))
            best = length;
    return best;
}

static int32_t find_same(const struct choice *choice, const double *stage)
{
    int32_t best = QUENCH_NO_LENGTH;
    for (int32_t length = 0; length < choice->history->count; length++)
        if (quench_is_same_stage(choice->history->lengths[length].stage, stage) &&
            best != choice->last->length &&
            (best == QUENCH_NO_LENGTH ||
             quench_history_in_line(choice->history, length, choice->last->length)))
            best = length;
    return best;
}

static int add_length(struct choice *choice, const double *stage, struct quench_error *error)
{
    const struct quench_session *session = choice->session;
    const struct quench_source *last = choice->last;
    const struct quench_point *point = &session->grid.manifest.points[last->point];
    double stored_end = end_of(choice, last->length);
    bool is_other =
        quench_is_later(stored_end, choice->end) || quench_is_later(choice->end, stored_end);
    if (!is_other || session->purpose == QUENCH_GATHERING)
        return quench_conflict_over(
            &session->grid, point, last, quench_manifest_find(last->manifest, point->key),
            quench_is_stage_key,
            is_other ? "a run of this length has not been started;"
                     : "the sampling can change only together with the length of the run;",
            error);
    int32_t parent = QUENCH_NO_LENGTH;
    bool is_budget = quench_has_rate(&choice->setup.system.settings);
    if (!is_budget)
        QUENCH_TRY(find_cut(choice, &parent, error));
    if (parent == QUENCH_NO_LENGTH && (parent = find_shorter(choice)) != QUENCH_NO_LENGTH)
        quench_session_notice(
            session, is_budget
                         ? "the budget has grown: the replicas that had used it up will continue"
                         : "lengthening the stored run: its samples stay as they are, and "
                           "this job adds those that fall later");
    choice->history->current = quench_history_add(choice->history, parent, stage);
    return choice->history->current == QUENCH_NO_LENGTH ? too_many(choice, error) : QUENCH_OK;
}

/* The job must measure as its own length and its parent did. Other lengths it may pass over. */
static int check_measures(struct choice *choice, struct quench_error *error)
{
    struct quench_history *history = choice->history;
    for (int32_t length = 0; length < history->count; length++) {
        bool is_needed =
            length == history->current || length == history->lengths[history->current].parent;
        int status = check_measuring(choice, length, error);
        if (status != QUENCH_OK && (is_needed || status != QUENCH_BAD_INPUT))
            return status;
        history->lengths[length].is_usable = status == QUENCH_OK;
    }
    return QUENCH_OK;
}

static int check_reused(struct choice *choice, struct quench_error *error)
{
    const struct quench_timetable *own = &choice->timetables[0], *other = &choice->timetables[1];
    QUENCH_TRY(make_timetable(choice, 0, choice->history->current, error));
    for (const struct quench_source *source = choice->sources + 2;
         source < choice->sources + choice->count; source++) {
        if (!source->is_shared)
            continue;
        QUENCH_TRY(make_timetable(choice, 1, source->length, error));
        if (!own->is_budget && !quench_timetable_begins(own, other) &&
            !quench_timetable_begins(other, own))
            return quench_conflict(source,
                                   "its samples or frames fall at other times than this campaign's",
                                   "", error);
    }
    return QUENCH_OK;
}

static int choose(struct choice *choice, struct quench_error *error)
{
    struct quench_session *session = choice->session;
    struct quench_history *history = choice->history;
    const struct quench_source *last = choice->last;
    const double *stage = session->grid.manifest.stages[0];
    QUENCH_TRY(quench_tasks_setup(&session->grid, last->point, &choice->setup, error));
    choice->end = session->grid.manifest.points[last->point].end;
    /* A campaign's own lengths come first, so that no reused file makes its work useless. */
    QUENCH_TRY(add_sources(choice, last->is_foreign, error));
    if ((history->current = find_same(choice, stage)) == QUENCH_NO_LENGTH)
        QUENCH_TRY(add_length(choice, stage, error));
    QUENCH_TRY(add_sources(choice, true, error));
    QUENCH_TRY(check_measures(choice, error));
    QUENCH_TRY(check_reused(choice, error));
    if (!last->is_foreign && quench_is_later(end_of(choice, last->length), choice->end))
        quench_session_notice(session,
                              "this job is shorter than the stored run; the later work stays in "
                              "%s, and the longer job continues from there if you run it again",
                              session->paths.work);
    return QUENCH_OK;
}

int quench_choose_length(struct quench_session *session, struct quench_source *sources,
                         size_t count, struct quench_error *error)
{
    struct quench_work *work = session->work;
    struct quench_history *history = &work->history;
    struct quench_manifest *manifest = &session->grid.manifest;
    struct choice choice = {
        .session = session, .history = history, .sources = sources, .count = count};
    for (const struct quench_source *source = sources; source < sources + count; source++)
        if (source->is_shared &&
            (!choice.last || (choice.last->is_foreign && source->extent > choice.last->extent)))
            choice.last = source;
    bool is_new = !sources[0].is_shared;
    for (; is_new && history->count > 0; work->runs[history->count] = NULL)
        free(work->runs[--history->count]);
    int status = QUENCH_OK;
    if (choice.last)
        status = choose(&choice, error);
    else
        history->current = quench_history_add(history, QUENCH_NO_LENGTH, manifest->stages[0]);
    quench_setup_free(&choice.setup);
    quench_timetable_free(&choice.timetables[0]);
    quench_timetable_free(&choice.timetables[1]);
    QUENCH_TRY(status);
    /* The first length, which is where a folder that has lost its manifest has it too. */
    int32_t first = sources[1].is_shared ? sources[1].length : history->current;
    while (history->lengths[first].parent != QUENCH_NO_LENGTH)
        first = history->lengths[first].parent;
    if (is_new)
        history->lengths[first].name = 0;
    manifest->stage_count = quench_history_stages(history, history->current, manifest->stages);
    free(work->runs[history->current]);
    work->runs[history->current] = strdup(manifest->parameters);
    return work->runs[history->current] ? QUENCH_OK : quench_out_of_memory(error);
}
