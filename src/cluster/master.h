/* The part of rank 0: it hands chunks out, computes some itself, and enters what comes back. */
#pragma once

#include "cluster/ledger.h"
#include "cluster/roster.h"
#include "study/study.h"

typedef struct Master Master;

/* After the others have had their briefing. If this succeeds, master_halt must follow. */
Master *master_open(World *world, Arena *arena, const Roster *roster, Study *study, Ledger *ledger,
                    int64_t chunk_size, Error *error);

/* These are false once any rank has met an error or a signal. */

/* Finds what the checkpoint lacks. */
bool master_survey(Master *master, Error *error);
/* One short turn of the work, which may sleep. Repeat until the ledger has every scenario. */
bool master_work(Master *master, Error *error);
/* Keeps in touch with the others while rank 0 does something else. */
bool master_attend(Master *master, Error *error);

/* Stops every rank, and keeps the chunks that they had finished. */
bool master_halt(Master *master, Error *error);
