/* Callgrind's client requests are macros, so Python can reach them only through C. */
#include <valgrind/callgrind.h>

void start(void) { CALLGRIND_START_INSTRUMENTATION; }

void pause_and_dump(void) {
    CALLGRIND_TOGGLE_COLLECT;
    CALLGRIND_DUMP_STATS;
}

void resume(void) { CALLGRIND_TOGGLE_COLLECT; }
