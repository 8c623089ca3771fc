// Cilksan's switches, which do nothing here: the race check is inconclusive for a program that uses them.
#pragma once

#include <stdbool.h>

#define __cilksan_enable_checking() ((void)0)
#define __cilksan_disable_checking() ((void)0)
#define __cilksan_is_checking_enabled() false
#define __cilksan_acquire_lock(lock) ((void)(lock))
#define __cilksan_release_lock(lock) ((void)(lock))
#define __cilksan_begin_atomic() ((void)0)
#define __cilksan_end_atomic() ((void)0)
#define __cilksan_register_lock_explicit(lock) ((void)(lock))
#define __cilksan_unregister_lock_explicit(lock) ((void)(lock))

#ifdef __cplusplus
struct Cilksan_fake_mutex {
  void lock() {}
  void unlock() {}
};

struct Cilksan_fake_lock_guard {
  explicit Cilksan_fake_lock_guard(const void *) {}
};
#endif
