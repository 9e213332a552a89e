#include "cluster/world.h"

#include "base/number.h"
#include "cluster/launcher.h"
#include "cluster/pause.h"

#include <mpi.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DEFAULT_TIMEOUT = 30, LAST_WORDS_MICROSECONDS = 300000, TAG = 0 };
/* Some transports move only a fragment of a message in each call. */
enum { TESTS_IN_A_ROW = 16 };

struct Sending {
    Sending *next;
    Message *message;
    MPI_Request request;
};

bool world_break(World *world) {
    world->is_broken = true;
    return false;
}

static bool check(World *world, int code, Error *error) {
    if (code == MPI_SUCCESS) return true;
    char text[MPI_MAX_ERROR_STRING];
    int length = 0;
    const bool has_text = MPI_Error_string(code, text, &length) == MPI_SUCCESS;
    error_write(error, ERROR_SYSTEM, "MPI failed on rank %d: %s", world->rank,
                has_text ? text : "no reason is given");
    return world_break(world);
}

static bool test(World *world, MPI_Request *request, int *is_done, Error *error) {
    *is_done = 0;
    for (int i = 0; i < TESTS_IN_A_ROW && !*is_done; i++)
        if (!check(world, MPI_Test(request, is_done, MPI_STATUS_IGNORE), error)) return false;
    return true;
}

/* `code` is that of the call which made the request. */
static bool await(World *world, int code, MPI_Request *request, Error *error) {
    const double began = clock_seconds();
    const double limit = world->timeout * (world->rank ? SLOW_TIMEOUTS : 1);
    Stopwatch waited = stopwatch_start();
    if (!check(world, code, error)) return false;
    for (int is_done = 0; test(world, request, &is_done, error);) {
        if (is_done) return true;
        if (stopwatch_read(&waited) > limit) {
            error_write(error, ERROR_SYSTEM, "rank %d waited %g s for another, which may have died",
                        world->rank, limit);
            break;
        }
        usleep((useconds_t)(1e6 * pause_after(began)));
    }
    return world_break(world);
}

static bool read_timeout(double *seconds, Error *error) {
    const char *text = getenv("FRACEPI_TIMEOUT");
    return !text || !*text || (number_parse(text, '.', seconds) && *seconds > 0) ||
           error_set(error, ERROR_INPUT,
                     "FRACEPI_TIMEOUT is '%s'; it must be a number of seconds above 0", text);
}

bool world_start(World *world, Error *error) {
    const int expected = launcher_size();
    *world = (World){.size = 1, .timeout = DEFAULT_TIMEOUT};
    if (!read_timeout(&world->timeout, error)) return false;
    if (expected == 1) return true;
    int level = 0;
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &level) != MPI_SUCCESS)
        return error_set(error, ERROR_SYSTEM, "MPI did not start");
    world->has_mpi = true;
    if (!check(world, MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN), error) ||
        !check(world, MPI_Comm_rank(MPI_COMM_WORLD, &world->rank), error) ||
        !check(world, MPI_Comm_size(MPI_COMM_WORLD, &world->size), error))
        return false;
    if (level < MPI_THREAD_FUNNELED)
        return error_set(error, ERROR_SYSTEM, "this MPI library does not allow threads");
    return world->size > 1 || !expected ||
           error_set(error, ERROR_INPUT,
                     "the launcher started %d ranks, but MPI sees one; use the launcher of the MPI "
                     "library that fracepi was built with, or another --mpi of srun",
                     expected);
}

static void drop_sending(Sending **link) {
    Sending *sending = *link;
    *link = sending->next;
    free(sending->message);
    free(sending);
}

void world_finish(World *world) {
    if (!world->has_mpi) return;
    while (!world->is_broken && world->sendings &&
           await(world, MPI_SUCCESS, &world->sendings->request, NULL))
        drop_sending(&world->sendings);
    /* An abort can overtake the message that explains it. */
    if (world->is_broken) usleep(LAST_WORDS_MICROSECONDS);
    /* The outcome is settled and told, and a failure here could change neither. */
    (void)(world->is_broken ? MPI_Abort(MPI_COMM_WORLD, ERROR_SYSTEM) : MPI_Finalize());
}

bool world_broadcast(World *world, void *bytes, size_t size, Error *error) {
    if (!world->has_mpi) return true;
    MPI_Request request;
    const int code = MPI_Ibcast(bytes, (int)size, MPI_BYTE, 0, MPI_COMM_WORLD, &request);
    return await(world, code, &request, error);
}

bool world_gather(World *world, const void *own, size_t size, void *all, Error *error) {
    if (!world->has_mpi) return memcpy(all, own, size), true;
    MPI_Request request;
    const int code = MPI_Igather(own, (int)size, MPI_BYTE, all, (int)size, MPI_BYTE, 0,
                                 MPI_COMM_WORLD, &request);
    return await(world, code, &request, error);
}

bool world_sum_on_node(World *world, int *numbers, int count, Error *error) {
    if (!world->has_mpi) return true;
    MPI_Comm node;
    MPI_Request request;
    int code = MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    if (!check(world, code, error)) return false;
    // NOLINTNEXTLINE(performance-no-int-to-ptr): MPI_IN_PLACE is such a cast
    code = MPI_Iallreduce(MPI_IN_PLACE, numbers, count, MPI_INT, MPI_SUM, node, &request);
    return await(world, code, &request, error) && check(world, MPI_Comm_free(&node), error);
}

bool world_send(World *world, int rank, Message *message, Error *error) {
    Sending *sending = message ? malloc(sizeof *sending) : NULL;
    if (!sending) return free(message), error_memory(error), world_break(world);
    message->sender = world->rank;
    *sending = (Sending){world->sendings, message, MPI_REQUEST_NULL};
    world->sendings = sending;
    return check(world,
                 MPI_Isend(message, (int)(sizeof *message + message->size), MPI_BYTE, rank, TAG,
                           MPI_COMM_WORLD, &sending->request),
                 error);
}

static bool push_sendings(World *world, Error *error) {
    for (Sending **link = &world->sendings; *link;) {
        int is_done = 0;
        if (!test(world, &(*link)->request, &is_done, error)) return false;
        if (is_done)
            drop_sending(link);
        else
            link = &(*link)->next;
    }
    return true;
}

static bool receive(World *world, MPI_Status *status, Message **message, Error *error) {
    int size = 0;
    if (!check(world, MPI_Get_count(status, MPI_BYTE, &size), error)) return false;
    Message *buffer = malloc((size_t)size);
    if (!buffer) return error_memory(error), world_break(world);
    MPI_Request request;
    const int code =
        MPI_Irecv(buffer, size, MPI_BYTE, status->MPI_SOURCE, TAG, MPI_COMM_WORLD, &request);
    /* After a failure MPI may yet write to the buffer, so it is not freed. */
    if (!await(world, code, &request, error)) return false; // NOLINT(clang-analyzer-unix.Malloc)
    *message = buffer;
    return true;
}

bool world_poll(World *world, Message **message, Error *error) {
    *message = NULL;
    if (!world->has_mpi) return true;
    if (!push_sendings(world, error)) return false;
    MPI_Status status;
    int has_come = 0;
    /* A probe may report only what an earlier call took in. */
    for (int i = 0; i < 2 && !has_come; i++)
        if (!check(world, MPI_Iprobe(MPI_ANY_SOURCE, TAG, MPI_COMM_WORLD, &has_come, &status),
                   error))
            return false;
    return !has_come || receive(world, &status, message, error);
}
