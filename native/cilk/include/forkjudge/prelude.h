// Comes before every source, since OpenCilk's keywords need no #include either.
//
// The keywords are defined as their serial projection. The lowering replaces those that it is sure of with the
// macros of lowered.h, so whatever it leaves alone still runs correctly, on one worker.
#pragma once
#pragma GCC system_header

#define __cilk 300

#define cilk_for for
#define cilk_spawn
#define cilk_sync
#define cilk_scope
#define cilk_reducer(...)
#define _Cilk_for for
#define _Cilk_spawn
#define _Cilk_sync
#define _Cilk_scope
#define _Hyperobject(...)

#ifndef __cplusplus
#define __builtin_addressof(object) (&(object))
#endif

#ifndef __FJ_SERIAL
#include "lowered.h"
#endif
