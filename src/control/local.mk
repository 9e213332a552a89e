libfracepi_a_SOURCES += src/control/task.c
fracepi_SOURCES += src/cli/report_strategies.c
