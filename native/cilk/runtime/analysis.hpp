// What the two analysis runtimes share: they see every spawn, and have no workers for a harness to use.
#pragma once

#include "common.hpp"

int __fj_room = 1;

unsigned __cilkrts_get_worker_number(void) { return 0; }
int __cilkrts_running_on_workers(void) { return 0; }

void forkjudge_cilk_warm_up(void) {}

void forkjudge_cilk_for(size_t count, void (*body)(void *, size_t), void *context) {
  for (size_t index = 0; index < count; index++) body(context, index);
}
