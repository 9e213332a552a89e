#include "cluster/signals.h"

#include <signal.h>
#include <stdatomic.h>

static const struct {
    int number;
    const char *name;
} SIGNALS[] = {{SIGTERM, "SIGTERM"}, {SIGINT, "SIGINT"}, {SIGUSR1, "SIGUSR1"}};
enum { SIGNAL_COUNT = sizeof SIGNALS / sizeof *SIGNALS };

static atomic_int caught;

static void note_signal(int number) { caught = number; }

bool signals_catch(Error *error) {
    const struct sigaction note = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    /* A file that outgrows its limit then fails like a full disk. */
    const struct sigaction ignore = {.sa_handler = SIG_IGN};
    bool ok = sigaction(SIGXFSZ, &ignore, NULL) == 0;
    for (int i = 0; ok && i < SIGNAL_COUNT; i++)
        ok = sigaction(SIGNALS[i].number, &note, NULL) == 0;
    return ok || error_errno(error, ERROR_SYSTEM, "cannot catch signals");
}

bool signals_check(Error *error) {
    const int number = caught;
    for (int i = 0; i < SIGNAL_COUNT; i++)
        if (number == SIGNALS[i].number)
            return error_set(error, ERROR_STOPPED, "stopped by %s", SIGNALS[i].name);
    return true;
}
