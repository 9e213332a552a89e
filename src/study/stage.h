/* The steps that fill a record: first the job's task, then the analysis. */
#pragma once

#include "study/job.h"

#include <stdio.h>

typedef struct {
    int64_t index;
    int64_t variant;
    double *values; /* complete and checked; a fit replaces them with its estimates */
    double *series; /* [Job.series][time], NaN until the task fills them */
    Outcome outcome;
    double *record; /* a stage writes its own fields here */
} Scenario;

typedef struct {
    int batch;           /* scenarios that cost the same as one; preset to 1 */
    bool shares_threads; /* one scenario can keep several threads busy */
    void *data;          /* constant from here on; threads share it */
} StagePlan;

typedef struct {
    /* Once: compiles, and adds the stage's own fields. Memory comes from the job's arena. */
    bool (*prepare)(const Job *job, Layout *layout, StagePlan *plan, Error *error);
    /* Once for each thread. NULL if memory is short. */
    void *(*open)(const void *data, const Crew *crew, Arena *arena);
    /* Takes up to a batch. A scenario's results must not depend on the others, nor on what the
     * workspace did before. False means a stop or a lack of memory, never a failed scenario. */
    bool (*run)(void *workspace, Scenario *scenarios, int count, Error *error);
} Stage;

/* What a job does with each scenario. */
struct Task {
    const char *key; /* its section of the job file */
    /* Before `set` and the sweeps are read: adds parameters to the model. May be NULL. */
    bool (*declare)(Job *job, const Yaml *section, Error *error);
    /* After them and `time`, before `save` and the last model_finish: sets task_settings and
     * variant_count, adds series, and may supply the times. May be NULL. */
    bool (*read)(Job *job, const Yaml *section, Error *error);
    /* For `check`: prints how the section was understood. May be NULL. */
    void (*describe)(const Job *job, FILE *out);
    Stage stage;
};

extern const Task simulate_task, control_task, fit_task;
extern const Stage analysis_stage;
