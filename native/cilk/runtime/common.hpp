// What the three runtimes share. Each is one translation unit, so that a program links a single object.
#pragma once

#include <cilk/cilk_api.h>
#include <forkjudge/abi.h>
#include <forkjudge_cilk.h>
#include <sched.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "cilkscale.hpp"
#include "views.hpp"

namespace {

// As OpenCilk reads its variables: in any base of C, and with zero or a word meaning the default.
unsigned long setting(const char *name, unsigned long otherwise) {
  const char *text = std::getenv(name);
  const long value = text ? std::strtol(text, nullptr, 0) : 0;
  return value > 0 ? value : otherwise;
}

unsigned usable_cpus() {
  cpu_set_t cpus;
  return sched_getaffinity(0, sizeof cpus, &cpus) == 0 ? CPU_COUNT(&cpus) : 1;
}

// Set before the program's own constructors run, since they may spawn.
unsigned workers = 1;
size_t stack_bytes;

__attribute__((constructor(101))) void read_settings() {
  workers = setting("CILK_NWORKERS", usable_cpus());
  stack_bytes = setting("CILK_STACKSIZE", 8192000);
}

// OpenCilk's rule.
inline __fj_count default_grain(__fj_count count, unsigned for_workers) {
  return std::clamp<__fj_count>(count / (8 * for_workers), 1, 2048);
}

struct CopiedClosure {
  void (*run)(void *);
  alignas(CACHE_LINE_BYTES) char bytes[CACHE_LINE_BYTES];
};

void run_and_free(void *address) {
  auto *copy = static_cast<CopiedClosure *>(address);
  copy->run(copy->bytes);
  std::free(copy);
}

}  // namespace

void __fj_spawn_copy(__fj_frame *frame, void (*run)(void *), const void *closure, size_t size) {
  auto *copy = static_cast<CopiedClosure *>(allocate_lines(offsetof(CopiedClosure, bytes) + size));
  copy->run = run;
  std::memcpy(reinterpret_cast<char *>(copy) + offsetof(CopiedClosure, bytes), closure, size);
  __fj_spawn(frame, run_and_free, copy);
}

unsigned __cilkrts_get_nworkers(void) { return workers; }
int __cilkrts_is_initialized(void) { return 1; }
int __cilkrts_atexit(void (*callback)(void)) { return std::atexit(callback); }

// The runtime is ready before any of the program runs.
int __cilkrts_atinit(void (*callback)(void)) {
  callback();
  return 0;
}
