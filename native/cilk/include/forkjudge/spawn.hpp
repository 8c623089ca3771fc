// A spawned call's operands are evaluated before the fork, and must then be kept as its parameters would have
// been: a copy for a value, the caller's own object for a reference. The callee's signature decides where C++ can
// name it. For templates, overloads and members, the lowering gives a hint from the declarations that it saw.
#pragma once
#pragma GCC system_header

#include <type_traits>
#include <utility>

#include "abi.h"

#define __FJ_PASS(operand) static_cast<decltype(operand) &&>(operand)

namespace __fj {

struct Guard {
  __fj_frame &frame;
  ~Guard() noexcept(false) { __fj_sync(&frame); }
};

template <class Body> void loop(__fj_count count, __fj_count grain, Body &body) {
  static __thread __fj_site site;
  if (__fj_runs_directly(&site, count)) return body(0, count);
  auto chunk = [](void *context, __fj_count start, __fj_count length) { (*static_cast<Body *>(context))(start, length); };
  __fj_for(&site, count, grain, chunk, &body);
}

// A lambda reaches its captures through pointers, so after each store the compiler must load them again, and cannot
// vectorise. A loop's body therefore works on copies of the numbers and pointers that it only reads.
template <class T> using Steady = std::conditional_t<std::is_scalar_v<T> && !std::is_volatile_v<T>, const T, T &>;

template <class Closure> void run_and_delete(void *address) {
  struct Owner {
    Closure *closure;
    ~Owner() { delete closure; }
  } owner{static_cast<Closure *>(address)};
  (*owner.closure)();
}

template <class Body> void spawn_block(__fj_frame &frame, Body &body) {
  if (__fj_may_fork()) __fj_spawn(&frame, run_and_delete<Body>, new Body(body));
  else body();
}

template <class Range> auto begin_of(Range &range) -> decltype(range.begin()) { return range.begin(); }
template <class Range> auto end_of(Range &range) -> decltype(range.end()) { return range.end(); }
template <class T, std::size_t Size> T *begin_of(T (&array)[Size]) { return array; }
template <class T, std::size_t Size> T *end_of(T (&array)[Size]) { return array + Size; }

// How an operand is passed, as far as tokens tell. See src/toolchain/cilk/signatures.ts.
enum class Passing { unknown, value, named_value, reference, const_reference };
// `Position` counts among the callee's parameters. It is -1 for the target, the object and the callee.
template <Passing How, int Position> struct Hint {};

template <class... Types> struct List {};
struct Unknown {};

struct Signature {
  template <class R, class... P> List<P...> operator()(R (*)(P...)) const;
  template <class R, class C, class... P> static List<P...> of_member(R (C::*)(P...));
  template <class R, class C, class... P> static List<P...> of_member(R (C::*)(P...) const);
  template <class F> auto operator()(const F &) const -> decltype(of_member(&F::operator()));
};
template <class Probe> auto parameters_of(Probe *probe) -> decltype((*probe)(Signature{}));
List<> parameters_of(...);

template <int Position, class Parameters> struct ParameterAt { using type = Unknown; };
template <class First, class... Rest> struct ParameterAt<0, List<First, Rest...>> { using type = First; };
template <int Position, class First, class... Rest>
struct ParameterAt<Position, List<First, Rest...>> : ParameterAt<Position - 1, List<Rest...>> {};

template <class T, class = void> constexpr bool is_range = false;
template <class T> constexpr bool is_range<T, std::void_t<decltype(std::declval<T &>().begin())>> = true;

template <class T> struct Keep { using type = T; };

template <class Operand, class Parameter, Passing How> auto kept_for_parameter() {
  using Referred = std::remove_reference_t<Parameter>;
  // The lowering has not made sure that such a number outlives the child, and a copy reads the same.
  constexpr bool is_unseen_constant = How == Passing::unknown && std::is_const_v<Referred> && std::is_scalar_v<Referred>;
  constexpr bool binds = std::is_lvalue_reference_v<Parameter> && std::is_convertible_v<Operand *, Referred *>;
  if constexpr (binds && !is_unseen_constant) return Keep<Operand &>{};
  else if constexpr (std::is_convertible_v<Operand &, std::decay_t<Parameter>> &&
                     !std::is_same_v<Parameter, std::decay_t<Parameter> &>) return Keep<std::decay_t<Parameter>>{};
  else return Keep<Unknown>{};
}

template <class Operand, Passing How> auto kept_by_hint() {
  using Copy = std::decay_t<Operand>;
  // A container may be on its way to becoming a span of itself, which a copy would cut off from the caller.
  constexpr bool is_small = std::is_trivially_copy_constructible_v<Copy> && !(std::is_aggregate_v<Copy> && is_range<Copy>);
  if constexpr (How == Passing::reference) return Keep<Operand &>{};
  else if constexpr (How == Passing::const_reference && std::is_class_v<Operand>) return Keep<Operand &>{};
  else if constexpr (How == Passing::const_reference && !std::is_array_v<Operand>) return Keep<Copy>{};
  else if constexpr (How == Passing::value && std::is_convertible_v<Operand &, Copy>) return Keep<Copy>{};
  else if constexpr (How == Passing::named_value && is_small) return Keep<Copy>{};
  else return Keep<Unknown>{};
}

template <class Given, class Parameters, Passing How, int Position> auto kept(Hint<How, Position>) {
  using Operand = std::remove_reference_t<Given>;
  using Parameter = typename ParameterAt<Position, Parameters>::type;
  if constexpr (!std::is_lvalue_reference_v<Given>) {
    return Keep<std::conditional_t<std::is_move_constructible_v<Operand>, std::decay_t<Operand>, Unknown>>{};
  } else if constexpr (std::is_same_v<Parameter, Unknown>) return kept_by_hint<Operand, How>();
  else return kept_for_parameter<Operand, Parameter, How>();
}

// The call's lambda stands on the student's line and passes one of these to `note`, so the warning lands there.
struct InParallel {};
struct Serially {};
inline void note(InParallel) {}
[[deprecated("this cilk_spawn runs serially on the portable toolchain, which cannot tell whether an argument is "
             "copied; pass a pointer, or spawn a function that is neither a template nor overloaded")]]
inline void note(Serially) {}

template <std::size_t Index, class T> struct Slot { T operand; };

template <class Call, class Indices, class... Kept> struct Closure;
template <class Call, std::size_t... Index, class... Kept>
struct Closure<Call, std::index_sequence<Index...>, Kept...> : Slot<Index, Kept>... {
  Call call;
  template <class... Given>
  Closure(Call &call, Given &&...given) : Slot<Index, Kept>{static_cast<Kept>(__FJ_PASS(given))}..., call(call) {}
  void operator()() { call(InParallel{}, static_cast<Kept &&>(Slot<Index, Kept>::operand)...); }
};

template <class... Kept, class Call, class... Given>
void spawn_keeping(List<Kept...>, __fj_frame &frame, Call &call, Given &&...given) {
  if constexpr ((std::is_same_v<Kept, Unknown> || ...)) {
    call(Serially{}, __FJ_PASS(given)...);
  } else if (__builtin_expect(__fj_may_fork(), 0)) {
    using Child = Closure<Call, std::index_sequence_for<Kept...>, Kept...>;
    __fj_spawn(&frame, run_and_delete<Child>, new Child(call, __FJ_PASS(given)...));
  } else {
    call(InParallel{}, __FJ_PASS(given)...);
  }
}

// Stands in for a probe when the callee is itself the operand at `Position`.
template <int Position> struct CalleeAt {};
template <class Probe, class... Given> struct ParametersOf {
  using type = decltype(parameters_of(static_cast<Probe *>(nullptr)));
};
template <class Callee> auto parameters_of_callee(int) -> decltype(Signature{}(std::declval<Callee>()));
template <class Callee> List<> parameters_of_callee(...);
template <int Position, class... Given> struct ParametersOf<CalleeAt<Position>, Given...> {
  using type = decltype(parameters_of_callee<typename ParameterAt<Position, List<Given...>>::type>(0));
};

template <class... Hints, class Probe, class Call, class... Given>
void spawn(__fj_frame &frame, Probe, Call call, Given &&...given) {
  using Parameters = typename ParametersOf<Probe, Given...>::type;
  spawn_keeping(List<typename decltype(kept<Given, Parameters>(Hints{}))::type...>{}, frame, call, __FJ_PASS(given)...);
}

}  // namespace __fj
