/* Signals that ask a run to stop. */
#pragma once

#include "base/error.h"

/* From now on SIGTERM, SIGINT and SIGUSR1 are only noted. */
bool signals_catch(Error *error);
/* ERROR_STOPPED, naming the signal, once one has come. */
bool signals_check(Error *error);
