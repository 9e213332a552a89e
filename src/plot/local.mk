fracepi_SOURCES += \
	src/cli/plot.c
