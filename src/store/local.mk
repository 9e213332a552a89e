libfracepi_a_SOURCES += src/store/result.h
fracepi_SOURCES += src/cli/merge.c src/cli/export.c src/cli/summary.c
