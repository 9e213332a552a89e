/* gnuplot's three streams are files in memory. So nothing can block, and a full disk, which gnuplot
 * does not notice, is met here. */
#include "plot/gnuplot.h"

#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STREAM_COUNT = 3 };

static int spawn(FILE *const *streams, pid_t *child) {
    char *const words[] = {"gnuplot", "--default-settings", "/dev/stdin", NULL};
    posix_spawn_file_actions_t files;
    int failure = posix_spawn_file_actions_init(&files);
    if (failure) return failure;
    for (int i = 0; i < STREAM_COUNT && !failure; i++)
        failure = posix_spawn_file_actions_adddup2(&files, fileno(streams[i]), i);
    if (!failure) failure = posix_spawnp(child, words[0], &files, NULL, words, environ);
    (void)posix_spawn_file_actions_destroy(&files);
    return failure;
}

static bool report_failure(FILE *messages, Error *error) {
    char text[1024] = "";
    rewind(messages);
    size_t length = fread(text, 1, sizeof text - 1, messages);
    while (length && text[length - 1] == '\n') text[--length] = '\0';
    return error_set(error, ERROR_SYSTEM,
                     "gnuplot failed; it must be version 5 or later, with cairo\n%s", text);
}

static bool run(FILE *const *streams, Error *error) {
    pid_t child = 0;
    int status = 0;
    errno = spawn(streams, &child);
    if (errno == ENOENT)
        return error_set(error, ERROR_SYSTEM,
                         "gnuplot is not on the PATH (Debian package: gnuplot-nox); "
                         "--script saves the figure's script, to draw on another machine");
    if (errno) return error_errno(error, ERROR_SYSTEM, "cannot start gnuplot");
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR) return error_errno(error, ERROR_SYSTEM, "lost gnuplot");
    const bool has_picture = lseek(fileno(streams[STDOUT_FILENO]), 0, SEEK_END) > 0;
    return (WIFEXITED(status) && !WEXITSTATUS(status) && has_picture) ||
           report_failure(streams[STDERR_FILENO], error);
}

static bool copy(FILE *picture, int descriptor) {
    char bytes[1 << 16];
    rewind(picture);
    for (size_t count = 0; (count = fread(bytes, 1, sizeof bytes, picture));)
        for (size_t done = 0; done < count;) {
            const ssize_t written = write(descriptor, bytes + done, count - done);
            if (written < 0) return false;
            done += (size_t)written;
        }
    return !ferror(picture);
}

static void close_stream(void *stream) { fclose(stream); }

static FILE *open_stream(Arena *arena) {
    const int descriptor = memfd_create("gnuplot", MFD_CLOEXEC);
    FILE *stream = descriptor < 0 ? NULL : fdopen(descriptor, "w+");
    if (descriptor >= 0 && !stream) (void)close(descriptor);
    return arena_adopt(arena, stream, close_stream);
}

bool gnuplot_draw(const Figure *figure, PictureFormat format, int descriptor, const char *path,
                  Error *error) {
    FILE *streams[STREAM_COUNT];
    for (int i = 0; i < STREAM_COUNT; i++) {
        streams[i] = open_stream(figure->arena);
        if (!streams[i]) return error_errno(error, ERROR_SYSTEM, "cannot start gnuplot");
    }
    FILE *script = streams[STDIN_FILENO];
    if (!script_write(script, figure, format, NULL)) return error_memory(error);
    if (fflush(script) != 0 || ferror(script) || lseek(fileno(script), 0, SEEK_SET) != 0)
        return error_errno(error, ERROR_SYSTEM, "cannot write the script for gnuplot");
    return run(streams, error) && (copy(streams[STDOUT_FILENO], descriptor) ||
                                   error_errno(error, ERROR_SYSTEM, "cannot write %s", path));
}
