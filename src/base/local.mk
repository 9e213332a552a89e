libfracepi_a_SOURCES += \
	src/base/arena.c src/base/arena.h src/base/csv.c src/base/csv.h src/base/decode.c \
	src/base/decode.h src/base/error.c src/base/error.h src/base/isa.c src/base/isa.h \
	src/base/limits.h src/base/linear.c src/base/linear.h src/base/number.c src/base/number.h \
	src/base/path.c src/base/path.h src/base/setting.c src/base/setting.h src/base/source.c \
	src/base/source.h src/base/suggest.c src/base/suggest.h src/base/table.c src/base/table.h \
	src/base/table_cells.c src/base/utf8.h src/base/vector.h src/base/yaml.c src/base/yaml.h \
	src/base/yaml_parse.c
