libfracepi_a_SOURCES += src/study/analysis_stage.c
fracepi_SOURCES += src/cli/analyze.c src/cli/report_model.c
