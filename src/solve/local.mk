libfracepi_a_SOURCES += \
	src/solve/course.c src/solve/course.h src/solve/method.h src/solve/outcome.c \
	src/solve/outcome.h src/solve/plan.c src/solve/radau.c src/solve/solver.c \
	src/solve/solver.h src/solve/spectrum.c src/solve/spectrum.h
