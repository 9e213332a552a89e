/* The command line, and files as people save them, from end to end. */
#include "support/support.h"

#include "base/isa.h"

static void mistakes_on_the_command_line_exit_with_2(void **state) {
    (void)state;
    assert_contains(shell_expect(0, "fracepi --version").out, "fracepi ");
    assert_contains(shell_expect(0, "fracepi run --help").out, "--threads");
    assert_contains(shell_expect(2, "fracepi").err, "--help");
    assert_contains(shell_expect(2, "fracepi rnu").err, "did you mean 'run'?");
    assert_contains(shell_expect(2, "fracepi run j --thread 2").err, "did you mean '--threads'?");
    assert_contains(shell_expect(2, "fracepi run j -o").err, "needs a value");
    assert_contains(shell_expect(2, "fracepi run j k").err, "did not expect 'k'");
    assert_contains(shell_expect(2, "fracepi analyze nawaz2024 --set beta").err, "NAME=VALUE");
    assert_contains(shell_expect(1, "fracepi models >/dev/full").err, "standard output");
}

static void the_environment_forces_an_instruction_set(void **state) {
    (void)state;
    write_file("isa.yaml", "model: nawaz2024\ntime: {end: 1}");
    for (Isa isa = 0; isa < ISA_COUNT; isa++) {
        const Shell run =
            shell_expect(isa_is_available(isa) ? 0 : 2,
                         "FRACEPI_ISA=%s fracepi run isa.yaml --force", isa_name(isa));
        assert_contains(run.err, isa_name(isa));
    }
    assert_contains(shell_expect(2, "FRACEPI_ISA=sse fracepi run isa.yaml").err, "FRACEPI_ISA");
}

static void a_study_saved_on_windows_gives_the_same_bits(void **state) {
    (void)state;
    write_file("model.yaml",
               "states: {y: 1}\nparameters: {µ: 0.5, k: 1}\nequations: {y: -µ*k*y}\n");
    write_file("job.yaml",
               "model: model.yaml\nset: {alpha: 0.9}\ntime: {end: 2}\ntable: rows.csv\n");
    write_file("rows.csv", "k,y\n0.25,2\n-1.5,3\n");
    shell_expect(0, "fracepi run job.yaml -o plain.nc");
    write_file("model.yaml", "states: {y: 1}\r\nparameters:\r\n  \xB5: 0,5\r\n  k: 1\r\nequations: "
                             "{y: \x96\xB5\xD7k\xB7y}\r\n");
    write_file("job.yaml", "\xEF\xBB\xBFmodel: model.yaml  \r\nset: {alpha: 0,9}\r\ntime: {end: "
                           "2}\r\ntable: rows.csv");
    shell_expect(0, "printf 'My rows;\\r\\n;\\r\\n K ; Y\\r\\n0,25;2\\r\\n−1,5;3\\r\\n' | iconv -f "
                    "UTF-8 -t UTF-16 >rows.csv");
    shell_expect(0, "LC_ALL=de_DE.UTF-8 fracepi run job.yaml -o saved.nc");
    assert_same_variables("plain.nc", "saved.nc");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mistakes_on_the_command_line_exit_with_2),
        cmocka_unit_test(the_environment_forces_an_instruction_set),
        cmocka_unit_test(a_study_saved_on_windows_gives_the_same_bits),
    };
    return RUN_TESTS(tests);
}
