libfracepi_a_SOURCES += \
	src/study/job.c src/study/job.h src/study/job_grid.c src/study/job_series.c \
	src/study/job_solver.c src/study/job_sweep.c src/study/job_table.c src/study/job_time.c \
	src/study/layout.c src/study/layout.h src/study/record.c src/study/record.h \
	src/study/sections.h src/study/simulate.c src/study/stage.h src/study/study.c \
	src/study/study.h src/study/worker.c src/study/worker.h
