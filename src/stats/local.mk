libfracepi_a_SOURCES += src/stats/sample.h src/stats/sample.c
fracepi_SOURCES += src/cli/sensitivity.c
