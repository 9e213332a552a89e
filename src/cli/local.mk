fracepi_SOURCES += \
	src/cli/main.c src/cli/command.h src/cli/arguments.c src/cli/help.h src/cli/help.c \
	src/cli/models.c src/cli/reports.h
