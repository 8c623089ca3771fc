// The type of a reducer of the library, which in the serial projection is its view alone.
#pragma once

#include <new>

namespace __fj {

#ifdef __FJ_SERIAL
template <class T, void (*)(void *), void (*)(void *, void *)> using LibraryReducer = T;
#else
template <class T, void (*Identity)(void *), void (*Reduce)(void *, void *)>
using LibraryReducer = Reducer<T, Identity, Reduce>;
#endif

template <class T> void construct(void *view) { new (view) T(); }

}  // namespace __fj
