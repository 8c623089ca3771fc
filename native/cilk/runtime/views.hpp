// Reducers. Each strand has views of its own. A child takes its parent's views, the parent goes on with none, and
// the sync merges them in serial order, so `reduce` need not commute.
#pragma once

#include <forkjudge/abi.h>

#include <cstdint>
#include <cstdlib>
#include <unordered_map>
#include <utility>

__thread __fj_recent_view __fj_recent_views[__FJ_RECENT_VIEWS];

// From the linker: the ends of the program's static storage.
extern "C" char __executable_start[], _end[];

namespace {

constexpr size_t CACHE_LINE_BYTES = 64;

void *allocate_lines(size_t size) {
  void *memory = std::aligned_alloc(CACHE_LINE_BYTES, (size / CACHE_LINE_BYTES + 1) * CACHE_LINE_BYTES);
  if (!memory) std::abort();
  return memory;
}

struct View {
  void *address;
  void (*reduce)(void *, void *);
};

struct Views {
  // In the leftmost strand, which is where every thread starts, a reducer is its own view.
  bool is_leftmost = true;
  // Null until the strand touches a reducer, which most never do.
  std::unordered_map<void *, View> *by_reducer = nullptr;

  View &operator[](void *reducer) {
    if (!by_reducer) by_reducer = new std::unordered_map<void *, View>;
    return (*by_reducer)[reducer];
  }
};

constexpr Views NO_VIEWS{false, nullptr};

thread_local Views current_views;

inline Views exchange_views(Views views) {
  for (auto &recent : __fj_recent_views) recent.reducer = nullptr;
  return std::exchange(current_views, views);
}

// Merges views that come later in serial order into the current strand's.
inline void absorb_views(Views later) {
  if (!later.by_reducer) return;
  for (auto [reducer, view] : *later.by_reducer) {
    void *earlier = current_views.is_leftmost ? reducer : current_views[reducer].address;
    if (!earlier) {
      current_views[reducer] = view;
    } else if (earlier != view.address) {
      view.reduce(earlier, view.address);
      std::free(view.address);
    }
  }
  delete later.by_reducer;
}

}  // namespace

void *__fj_lookup(void *reducer, size_t size, void (*identity)(void *), void (*reduce)(void *, void *)) {
  void *address = current_views.is_leftmost ? reducer : current_views[reducer].address;
  if (!address) {
    address = allocate_lines(size);
    identity(address);
    current_views[reducer] = {address, reduce};
  }
  *__fj_recent_view_of(reducer) = {reducer, address};
  return address;
}

// The strand that declares a reducer is the leftmost for it. A static one belongs to the whole program, whichever
// strand happens to reach its declaration first.
void *__fj_register(void *reducer) {
  const bool is_static = reducer >= __executable_start && reducer < _end;
  if (!current_views.is_leftmost && !is_static) current_views[reducer] = {reducer, nullptr};
  return reducer;
}

void __fj_unregister(void *reducer) {
  __fj_recent_view_of(reducer)->reducer = nullptr;
  if (current_views.by_reducer) current_views.by_reducer->erase(reducer);
}
