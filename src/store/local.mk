libfracepi_a_SOURCES += \
	src/store/csv_write.c src/store/csv_write.h src/store/dataset.c src/store/dataset.h \
	src/store/fingerprint.c src/store/format.h src/store/format_define.c \
	src/store/format_describe.c src/store/result.h src/store/result_open.c \
	src/store/result_read.c src/store/result_write.c
fracepi_SOURCES += \
	src/cli/export.c src/cli/merge.c src/cli/summary.c
