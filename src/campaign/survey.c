/* Taking stock of the work folder. */
#include "campaign/session_steps.h"

#include "core/memory.h"
#include "trajectory/cut.h"

struct survey {
    struct quench_session *session;
    bool report;
    struct quench_checkpoint_index index;
    size_t point; /* whose setup and timetable these are, or SIZE_MAX */
    struct quench_setup setup;
    struct quench_timetable wanted, saved; /* of the job, and of the length in hand */
    double cuts;
};

static int find(struct survey *survey, size_t task, int32_t length, bool head_only,
                struct quench_checkpoint *checkpoint, struct quench_error *error)
{
    const struct quench_session *session = survey->session;
    struct quench_checkpoint_name name = quench_session_name(session, task, length);
    QUENCH_TRY(quench_checkpoint_find(&survey->index, name, head_only, checkpoint, error));
    enum quench_integrity integrity = checkpoint->integrity;
    if (!survey->report || (integrity != QUENCH_FELL_BACK && integrity != QUENCH_DAMAGED) ||
        (head_only && integrity == QUENCH_FELL_BACK))
        return QUENCH_OK;
    char path[QUENCH_PATH_SIZE], task_name[512];
    quench_tasks_describe(&session->grid, task, task_name, sizeof task_name);
    quench_session_notice(session, "%s: the checkpoint %s is damaged; %s", task_name,
                          quench_checkpoint_path(path, session->paths.work, name),
                          integrity == QUENCH_FELL_BACK
                              ? "falling back to the previous one"
                              : "restarting that task, unless the result file holds it");
    if (session->purpose == QUENCH_RUNNING)
        quench_checksummed_set_aside(path, integrity);
    return QUENCH_OK;
}

static int make_timetables(struct survey *survey, size_t task, int32_t length,
                           struct quench_error *error)
{
    struct quench_session *session = survey->session;
    size_t point = task / session->grid.replicas;
    if (survey->point != point) {
        quench_setup_free(&survey->setup);
        survey->point = SIZE_MAX;
        QUENCH_TRY(quench_tasks_setup(&session->grid, point, &survey->setup, error));
        QUENCH_TRY(
            quench_timetable_make(&survey->wanted, &survey->setup, &session->grid.manifest, error));
        survey->point = point;
    }
    double stages[QUENCH_MAX_STAGES][QUENCH_STAGE_SIZE];
    size_t count = quench_history_stages(&session->work->history, length, stages);
    return quench_timetable_of_stages(&survey->saved, &survey->setup, (double *)stages, count,
                                      error);
}

static bool is_further(const struct quench_head *head, const struct quench_standing *standing)
{
    return head->status != QUENCH_TASK_PENDING &&
           (head->time > standing->time || standing->state_size == 0);
}

/* Observers with times of their own keep a memory for each lag that fits into their run. */
static bool has_longer_memory(const struct survey *survey, int32_t length, double end)
{
    const double *stage = survey->session->work->history.lengths[length].stage;
    bool probes = false;
    for (const struct quench_observer *const *each = quench_observers; *each; each++)
        probes |= (*each)->probe && (*each)->applies(&survey->setup.subject);
    return probes && quench_is_later(quench_stage_end(&survey->setup, stage), end);
}

/* Takes another length's checkpoint if the job can go on from it, or marks it as one to cut. */
static int consider(struct survey *survey, size_t task, int32_t length, int32_t *longer,
                    struct quench_error *error)
{
    struct quench_session *session = survey->session;
    struct quench_checkpoint other;
    QUENCH_TRY(find(survey, task, length, true, &other, error));
    quench_checkpoint_free(&other);
    if (!is_further(&other.head, &session->standings[task]))
        return QUENCH_OK;
    QUENCH_TRY(make_timetables(survey, task, length, error));
    QUENCH_TRY(find(survey, task, length, false, &other, error));
    double end = quench_session_point(session, task)->end;
    if (!has_longer_memory(survey, length, end) &&
        quench_trajectory_can_go_on(&other, &survey->saved, &survey->wanted)) {
        if (is_further(&other.head, &session->standings[task]))
            quench_session_note(session, task, length, &other);
    } else if (!survey->wanted.is_budget &&
               quench_timetable_begins(&survey->wanted, &survey->saved) &&
               (other.head.status == QUENCH_TASK_DONE ? !quench_is_later(end, other.head.time)
                                                      : quench_is_later(other.head.time, end))) {
        *longer = length;
    }
    quench_checkpoint_free(&other);
    return QUENCH_OK;
}

static int cut(struct survey *survey, size_t task, int32_t length, struct quench_error *error)
{
    struct quench_session *session = survey->session;
    const struct quench_point *point = quench_session_point(session, task);
    struct quench_checkpoint longer, shorter = {0};
    QUENCH_TRY(make_timetables(survey, task, length, error));
    QUENCH_TRY(find(survey, task, length, false, &longer, error));
    int status = quench_is_later(point->end, longer.head.time)
                     ? quench_fail(error,
                                   "a checkpoint in %s changed while it was read; run the "
                                   "same command again",
                                   session->paths.work)
                     : quench_trajectory_cut(&survey->setup, &session->grid.manifest, &longer,
                                             &survey->saved, &shorter, error);
    shorter.head.run_digest = point->run_digest;
    if (status == QUENCH_OK)
        status = quench_session_save(session, task, &shorter, error);
    quench_checkpoint_free(&longer);
    quench_checkpoint_free(&shorter);
    survey->cuts++;
    return status;
}

static int survey_task(struct survey *survey, size_t task, struct quench_error *error)
{
    struct quench_session *session = survey->session;
    const struct quench_history *history = &session->work->history;
    const struct quench_standing *standing = &session->standings[task];
    struct quench_checkpoint own;
    QUENCH_TRY(find(survey, task, history->current, false, &own, error));
    quench_session_note(session, task, history->current, &own);
    quench_checkpoint_free(&own);
    if (standing->status == QUENCH_TASK_DONE)
        return QUENCH_OK;
    int32_t longer = QUENCH_NO_LENGTH;
    for (int32_t length = history->count; length-- > 0;)
        if (length != history->current && history->lengths[length].is_usable)
            QUENCH_TRY(consider(survey, task, length, &longer, error));
    /* A state at the very end gives a whole result at no cost, which no cut does. */
    bool is_whole = standing->state_size > 0 &&
                    !quench_is_later(quench_session_point(session, task)->end, standing->time);
    return longer == QUENCH_NO_LENGTH || is_whole ? QUENCH_OK : cut(survey, task, longer, error);
}

int quench_session_survey(struct quench_session *session, bool report, struct quench_error *error)
{
    const struct quench_communicator *world = session->world;
    struct survey survey = {
        .session = session,
        .report = report,
        .index = {.work = session->paths.work, .sweeps = session->purpose == QUENCH_RUNNING},
        .point = SIZE_MAX,
    };
    int status = QUENCH_OK;
    /* By folders, so that each is listed by one rank. */
    for (size_t k = 0; k < session->own.count && status == QUENCH_OK; k++) {
        size_t task = session->own.items[k].task;
        unsigned folder = quench_checkpoint_folder(quench_session_name(session, task, 0));
        if ((int)folder % world->size == world->rank)
            status = survey_task(&survey, task, error);
    }
    quench_checkpoint_index_free(&survey.index);
    quench_setup_free(&survey.setup);
    quench_timetable_free(&survey.wanted);
    quench_timetable_free(&survey.saved);
    QUENCH_TRY(quench_communicator_agree(world, status, error));
    quench_session_share(session);
    quench_communicator_sum(world, &survey.cuts, 1);
    if (survey.cuts > 0 && world->rank == 0)
        quench_session_notice(session,
                              "cut %.0f longer task%s at this length; values that do not follow "
                              "from the time series, such as g(r) or a last frame that was not "
                              "stored, are NaN. To compute them, run the job with another -o",
                              survey.cuts, survey.cuts == 1 ? "" : "s");
    return QUENCH_OK;
}
