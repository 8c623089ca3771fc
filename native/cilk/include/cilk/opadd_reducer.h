#pragma once

#ifdef __cplusplus
#include "../forkjudge/library-reducer.hpp"

namespace cilk {

template <class T> void zero(void *view) { new (view) T(static_cast<T>(0)); }

template <class T> void plus(void *left, void *right) {
  *static_cast<T *>(left) += *static_cast<T *>(right);
  static_cast<T *>(right)->~T();
}

template <class T> using opadd_reducer = __fj::LibraryReducer<T, zero<T>, plus<T>>;

}  // namespace cilk
#endif
