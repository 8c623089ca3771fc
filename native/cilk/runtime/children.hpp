// The children of a frame, for the two runtimes that really run them on other threads.
#pragma once

#include <exception>
#include <list>

#include "views.hpp"

namespace {

// Runs `strand` with `views`, on whichever thread, and keeps what the sync needs.
struct Outcome {
  Views views;
  std::exception_ptr exception;

  template <class Strand> void record(Strand strand) {
    const Views interrupted = exchange_views(views);
    try {
      strand();
    } catch (...) {
      exception = std::current_exception();
    }
    views = exchange_views(interrupted);
  }
};

// Child has an `outcome`. They are in serial order, and a list keeps each at its address.
template <class Child> struct Children {
  std::list<Child> spawned;
  int exceptions_in_flight = std::uncaught_exceptions();

  Child &add() {
    Child &child = spawned.emplace_back();
    child.outcome.views = exchange_views(NO_VIEWS);
    return child;
  }

  // Once all have ended: merges their views, and throws the serially earliest exception.
  void conclude() {
    const Views continuation = exchange_views(std::exchange(spawned.front().outcome.views, NO_VIEWS));
    for (Child &child : spawned) absorb_views(child.outcome.views);
    absorb_views(continuation);
    if (std::uncaught_exceptions() > exceptions_in_flight) return;
    for (Child &child : spawned) {
      if (child.outcome.exception) std::rethrow_exception(child.outcome.exception);
    }
  }
};

}  // namespace
