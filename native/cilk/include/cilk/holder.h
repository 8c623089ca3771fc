#pragma once

#ifdef __cplusplus
#include "../forkjudge/library-reducer.hpp"

namespace __fj {
template <class T> void keep_left(void *, void *right) { static_cast<T *>(right)->~T(); }
}

namespace cilk {
template <class T> using holder = __fj::LibraryReducer<T, __fj::construct<T>, __fj::keep_left<T>>;
}
#endif
