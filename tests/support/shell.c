/* Runs commands as a user would. */
#include "support/support.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

static Shell run_command(const char *command) {
    const char *out = ".shell-out", *err = ".shell-err";
    const int flags = O_WRONLY | O_CREAT | O_TRUNC;
    posix_spawn_file_actions_t files;
    assert_int_equal(posix_spawn_file_actions_init(&files), 0);
    assert_int_equal(posix_spawn_file_actions_addopen(&files, 0, "/dev/null", O_RDONLY, 0), 0);
    assert_int_equal(posix_spawn_file_actions_addopen(&files, 1, out, flags, 0600), 0);
    assert_int_equal(posix_spawn_file_actions_addopen(&files, 2, err, flags, 0600), 0);
    char *const words[] = {"bash", "-o", "pipefail", "-c", (char *)command, NULL};
    pid_t child = 0;
    int status = 0;
    assert_int_equal(posix_spawnp(&child, "bash", &files, NULL, words, environ), 0);
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(posix_spawn_file_actions_destroy(&files), 0);
    const Shell result = {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                          read_file(out), read_file(err)};
    assert_int_equal(remove(out) || remove(err), 0);
    return result;
}

Shell shell(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *command = test_format_list(format, arguments);
    va_end(arguments);
    return run_command(command);
}

Shell shell_expect(int status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *command = test_format_list(format, arguments);
    va_end(arguments);
    const Shell result = run_command(command);
    if (result.status != status) {
        fprintf(stderr, "$ %s\n%s%s", command, result.out, result.err);
        fail_msg("exit status %d, not %d", result.status, status);
    }
    return result;
}
