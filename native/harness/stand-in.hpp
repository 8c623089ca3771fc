// Defines `solution_entry` without naming its parameters, as the friend of a template that has matched its type.
// Include this after solution.hpp.
#pragma once

#include "call.hpp"

namespace forkjudge {

using Entry = Call<decltype(solution_entry)>;

// What the stand-in does with each call.
inline Entry::Outcome (*answer_call)(Entry::Arguments& arguments) = nullptr;

template <class R, class... A> R stand_in(std::remove_reference_t<A>&... argument) {
  Entry::Arguments arguments(argument...);
  Entry::Outcome outcome = answer_call(arguments);
  return Entry::deliver(outcome, argument...);
}

}  // namespace forkjudge

template <class Function> struct ForkjudgeStandIn;

template <class R, class... A, bool is_noexcept> struct ForkjudgeStandIn<R(A...) noexcept(is_noexcept)> {
  [[gnu::used]] friend R solution_entry(A... argument) noexcept(is_noexcept) {
    return forkjudge::stand_in<R, A...>(argument...);
  }
};

template struct ForkjudgeStandIn<decltype(solution_entry)>;
