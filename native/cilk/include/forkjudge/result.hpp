// `T x = cilk_spawn f()` declares `x` before the fork, and the child then constructs it from the call. Assigning
// would not do: a class may have no default constructor, or an implicit assignment that frees its memory twice.
#pragma once
#pragma GCC system_header

#include <new>
#include <type_traits>

namespace __fj {

// `x` is a variable of its own where possible, so that `return x` moves it.
template <class T, bool = std::is_default_constructible_v<T>> struct Result {
  using Variable = T;
  static T variable() { return T(); }
  static T &target(T &variable) { return variable; }
};

template <class T> struct Result<T, false> {
  using Variable = T &;
  union {
    T value;
  };
  bool is_made = false;

  Result() {}
  ~Result() {
    if (is_made) value.~T();
  }
  T &variable() { return value; }
  Result &target(T &) { return *this; }
};

template <class T> void *storage_of(T &object) {
  return const_cast<void *>(static_cast<const volatile void *>(__builtin_addressof(object)));
}

template <class T, class Call> void construct_from(Result<T, false> &result, Call call) {
  ::new (storage_of(result.value)) T(call());
  result.is_made = true;
}

template <class T, class Call> void construct_from(T &variable, Call call) {
  if constexpr (std::is_trivially_copyable_v<T> && std::is_trivially_move_assignable_v<T>) {
    variable = call();
  } else {
    // The variable's block destroys it even when the call throws.
    struct Refill {
      void *storage;
      ~Refill() {
        if (storage) ::new (storage) T();
      }
    } refill{storage_of(variable)};
    variable.~T();
    ::new (refill.storage) T(call());
    refill.storage = nullptr;
  }
}

}  // namespace __fj
