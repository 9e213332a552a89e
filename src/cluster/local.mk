libfracepi_a_SOURCES += \
	src/store/checkpoint.c src/store/checkpoint.h src/store/checkpoint_file.c \
	src/store/checkpoint_file.h src/store/checkpoint_format.c src/store/checkpoint_format.h \
	src/cluster/cpus.c src/cluster/cpus.h src/cluster/launcher.c src/cluster/launcher.h \
	src/cluster/pause.c src/cluster/pause.h src/cluster/schedule.c src/cluster/schedule.h
fracepi_SOURCES += \
	src/cli/check.c src/cli/check.h src/cli/check_trial.c src/cli/run.c src/cli/run.h \
	src/cli/run_amounts.c src/cli/run_amounts.h src/cli/run_claim.c src/cli/run_lead.c \
	src/cli/run_progress.c src/cli/run_publish.c src/cli/run_tell.c src/cluster/briefing.c \
	src/cluster/briefing.h src/cluster/engine.c src/cluster/engine.h src/cluster/ledger.c \
	src/cluster/ledger.h src/cluster/master.c src/cluster/master.h src/cluster/message.c \
	src/cluster/message.h src/cluster/roster.c src/cluster/roster.h src/cluster/serve.c \
	src/cluster/serve.h src/cluster/signals.c src/cluster/signals.h src/cluster/world.c \
	src/cluster/world.h
