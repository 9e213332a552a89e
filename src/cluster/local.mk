fracepi_SOURCES += src/cli/run.c src/cli/check.c src/cluster/launcher.c src/cluster/launcher.h
