// `T cilk_reducer(identity, reduce)` in C++. The lowering wraps a reducer's name in __fj::view where it can; the
// operators serve the uses that it cannot see, such as the elements of an array of reducers.
#pragma once
#pragma GCC system_header

#include <initializer_list>
#include <type_traits>

#include "abi.h"

namespace __fj {

template <class T, void (*Identity)(void *), void (*Reduce)(void *, void *)> class Reducer {
  T leftmost;

  template <class... Given> static T make(Given &&...given) {
    if constexpr (std::is_constructible_v<T, Given...>) return T(static_cast<Given &&>(given)...);
    else return T{static_cast<Given &&>(given)...};
  }

 public:
  Reducer() : leftmost() { __fj_register(&leftmost); }
  Reducer(const Reducer &other) : leftmost(other.view()) { __fj_register(&leftmost); }
  template <class... Given> Reducer(Given &&...given) : leftmost(make(static_cast<Given &&>(given)...)) {
    __fj_register(&leftmost);
  }
  template <class Item, class = std::enable_if_t<std::is_constructible_v<T, std::initializer_list<Item>>>>
  Reducer(std::initializer_list<Item> items) : leftmost(items) { __fj_register(&leftmost); }
  ~Reducer() { __fj_unregister(&leftmost); }

  T &view() const { return *static_cast<T *>(__fj_view(const_cast<T *>(&leftmost), sizeof(T), Identity, Reduce)); }
  operator T &() const { return view(); }
  T *operator&() const { return &view(); }

  T &operator=(const Reducer &other) { return view() = other.view(); }
  T &operator++() { return ++view(); }
  T &operator--() { return --view(); }
  T operator++(int) { return view()++; }
  T operator--(int) { return view()--; }
#define __FJ_ASSIGNMENT(operation) \
  template <class Value> T &operator operation(Value &&value) { return view() operation static_cast<Value &&>(value); }
  __FJ_ASSIGNMENT(=) __FJ_ASSIGNMENT(+=) __FJ_ASSIGNMENT(-=) __FJ_ASSIGNMENT(*=)
  __FJ_ASSIGNMENT(&=) __FJ_ASSIGNMENT(|=) __FJ_ASSIGNMENT(^=)
#undef __FJ_ASSIGNMENT
};

template <class T> constexpr bool is_reducer = false;
template <class T, void (*Identity)(void *), void (*Reduce)(void *, void *)>
constexpr bool is_reducer<Reducer<T, Identity, Reduce>> = true;

// Anything else that happens to have a reducer's name passes through.
template <class T> constexpr auto &view(T &variable) {
  if constexpr (is_reducer<std::remove_cv_t<T>>) return variable.view();
  else return variable;
}

}  // namespace __fj
