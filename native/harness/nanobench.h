// The part of nanobench's interface that Speedcode's input.hpp files use.
#pragma once

#include <bit>
#include <cstdint>
#include <utility>

namespace ankerl::nanobench {

template <class T> void doNotOptimizeAway(T&& value) {
  asm volatile("" : : "g"(&value) : "memory");
}

// Mark Overton's RomuDuoJr generator, seeded through SplitMix64.
class Rng {
 public:
  using result_type = uint64_t;

  // nanobench takes its default seed from the system. Ours is fixed, so that recordings repeat.
  Rng() : Rng(1) {}

  explicit Rng(uint64_t seed) : x_(split_mix(seed)), y_(split_mix(seed)) {
    for (int warm_up = 0; warm_up < 10; warm_up++) (*this)();
  }

  static constexpr uint64_t(min)() { return 0; }
  static constexpr uint64_t(max)() { return UINT64_MAX; }

  Rng copy() const { return *this; }

  uint64_t operator()() {
    const uint64_t result = x_;
    x_ = 15241094284759029579u * y_;
    y_ = std::rotl(y_ - result, 27);
    return result;
  }

  // In [0, range).
  uint32_t bounded(uint32_t range) { return (((*this)() & UINT32_MAX) * range) >> 32; }

  // In [0, 1).
  double uniform01() { return static_cast<double>((*this)() >> 12) * 0x1p-52; }

  template <class Container> void shuffle(Container& items) {
    using std::swap;
    for (auto count = static_cast<uint32_t>(items.size()); count > 1; count--) {
      swap(items[count - 1], items[bounded(count)]);
    }
  }

 private:
  static uint64_t split_mix(uint64_t& state) {
    uint64_t mixed = state += 0x9e3779b97f4a7c15u;
    mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9u;
    mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111ebu;
    return mixed ^ (mixed >> 31);
  }

  uint64_t x_;
  uint64_t y_;
};

}  // namespace ankerl::nanobench
