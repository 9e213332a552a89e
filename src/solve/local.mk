libfracepi_a_SOURCES += \
	src/solve/course.c src/solve/course.h src/solve/fixed/abm.c src/solve/fixed/euler.c \
	src/solve/fixed/grid.c src/solve/fixed/grid.h src/solve/fixed/guard.c \
	src/solve/fixed/guard.h src/solve/fixed/kernels.h src/solve/fixed/lagrange.c \
	src/solve/fixed/march.c src/solve/fixed/march.h src/solve/fixed/march_report.c \
	src/solve/fixed/memory.h src/solve/fixed/memory_direct.c src/solve/fixed/memory_fast.c \
	src/solve/fixed/rk4.c src/solve/fixed/rule.c src/solve/fixed/rule.h \
	src/solve/fixed/stability.c src/solve/fixed/stability.h src/solve/fixed/trail.c \
	src/solve/fixed/trail.h src/solve/fixed/trapezoid.c src/solve/fixed/weights.c \
	src/solve/fixed/weights.h src/solve/method.h src/solve/outcome.c src/solve/outcome.h \
	src/solve/plan.c src/solve/radau/archive.c src/solve/radau/archive.h \
	src/solve/radau/breakpoints.c src/solve/radau/breakpoints.h src/solve/radau/collocation.c \
	src/solve/radau/collocation.h src/solve/radau/corners.c src/solve/radau/delayed.c \
	src/solve/radau/estimate.c src/solve/radau/kernels.h src/solve/radau/linear.c \
	src/solve/radau/modes.c src/solve/radau/modes.h src/solve/radau/newton.c \
	src/solve/radau/pace.c src/solve/radau/pattern.c src/solve/radau/prepare.c \
	src/solve/radau/radau.c src/solve/radau/radau.h src/solve/series/ladm.c \
	src/solve/series/taylor.c src/solve/series/taylor.h src/solve/solver.c src/solve/solver.h \
	src/solve/spectrum.c src/solve/spectrum.h
KERNELS += src/solve/fixed/sums_kernel.c src/solve/radau/step_kernel.c
