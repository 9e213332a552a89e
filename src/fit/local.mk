libfracepi_a_SOURCES += src/fit/task.c
fracepi_SOURCES += src/cli/report_fits.c
