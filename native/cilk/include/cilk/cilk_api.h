#pragma once

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef void (*__cilk_identity_fn)(void *);
typedef void (*__cilk_reduce_fn)(void *, void *);

unsigned __cilkrts_get_nworkers(void);
unsigned __cilkrts_get_worker_number(void);
int __cilkrts_is_initialized(void);
int __cilkrts_running_on_workers(void);
int __cilkrts_atinit(void (*callback)(void));
int __cilkrts_atexit(void (*callback)(void));

// A program that registers reducers by hand is built as its serial projection, where there is nothing to do.
#define __cilkrts_reducer_register(...) ((void)0)
#define __cilkrts_reducer_unregister(...) ((void)0)

#ifdef __cplusplus
}
#endif
