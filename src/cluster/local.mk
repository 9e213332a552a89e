fracepi_SOURCES += src/cli/run.c src/cli/check.c
