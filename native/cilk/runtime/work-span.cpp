// Work and span, as Cilkscale defines them, from one serial run that reads a clock at each spawn, return and sync.
#define FORKJUDGE_WORK_SPAN

#include <memory>

#include "analysis.hpp"

namespace {

// Cilkscale's price for moving a strand to another worker.
constexpr int64_t BURDEN_NS = 6250;

// Loops are split as for a large machine, so that their parallelism does not depend on the one that measures it.
constexpr unsigned NOMINAL_WORKERS = 128;

// The thread's CPU clock costs a system call, so it is read only after a strand long enough to hide a preemption.
constexpr int64_t LONG_STRAND_NS = 20000;

struct Stopwatch {
  int64_t last_ns, checked_wall_ns, checked_cpu_ns, overhead_ns;

  void restart() {
    checked_cpu_ns = nanoseconds(CLOCK_THREAD_CPUTIME_ID);
    last_ns = checked_wall_ns = nanoseconds(CLOCK_MONOTONIC);
  }

  // The CPU time since the last lap.
  int64_t lap_ns() {
    const int64_t now_ns = nanoseconds(CLOCK_MONOTONIC);
    int64_t elapsed_ns = now_ns - std::exchange(last_ns, now_ns);
    if (elapsed_ns > LONG_STRAND_NS) {
      const int64_t wall_ns = now_ns - checked_wall_ns, earlier_cpu_ns = checked_cpu_ns;
      restart();
      elapsed_ns -= std::max<int64_t>(0, wall_ns - (checked_cpu_ns - earlier_cpu_ns));
    }
    return std::max<int64_t>(0, elapsed_ns - overhead_ns);
  }
};

thread_local Stopwatch stopwatch;

// All the work so far, and the longest paths that lead to this instruction.
thread_local wsp_t so_far;

void end_strand() {
  if (stopwatch.last_ns == 0) stopwatch.restart();
  const int64_t length_ns = stopwatch.lap_ns();
  so_far = wsp_add(so_far, {length_ns, length_ns, length_ns});
}

// The longest paths through the children of a frame.
struct Paths {
  int64_t span = 0, bspan = 0;

  template <class Child> void spawn(Child child) {
    end_strand();
    const wsp_t at_fork = so_far;
    child();
    end_strand();
    span = std::max(span, so_far.span);
    bspan = std::max(bspan, so_far.bspan + BURDEN_NS);
    so_far = {so_far.work, at_fork.span, at_fork.bspan + BURDEN_NS};
  }

  void sync() const {
    end_strand();
    so_far = {so_far.work, std::max(span, so_far.span), std::max(bspan, so_far.bspan)};
  }
};

void split(__fj_count start, __fj_count length, __fj_count grain, __fj_chunk chunk, void *context) {
  if (length <= grain) return chunk(context, start, length);
  Paths paths;
  while (length > grain) {
    const __fj_count half = length / 2;
    paths.spawn([&] { split(start, half, grain, chunk, context); });
    start += half;
    length -= half;
  }
  chunk(context, start, length);
  paths.sync();
}

// What a lap costs when nothing is done in it: the least of several batches, as any one may be interrupted.
__attribute__((constructor(102))) void calibrate() {
  constexpr int BATCHES = 16, LAPS = 64;
  int64_t least_ns = INT64_MAX;
  for (int batch = 0; batch < BATCHES; batch++) {
    const int64_t start_ns = nanoseconds(CLOCK_MONOTONIC);
    for (int lap = 0; lap < LAPS; lap++) end_strand();
    least_ns = std::min(least_ns, nanoseconds(CLOCK_MONOTONIC) - start_ns);
  }
  stopwatch.overhead_ns = least_ns / LAPS;
}

}  // namespace

void __fj_spawn(__fj_frame *frame, void (*run)(void *), void *closure) {
  if (!frame->children) frame->children = new Paths;
  static_cast<Paths *>(frame->children)->spawn([&] { run(closure); });
}

void __fj_join(__fj_frame *frame) {
  std::unique_ptr<Paths>(static_cast<Paths *>(std::exchange(frame->children, nullptr)))->sync();
}

void __fj_for(__fj_site *, __fj_count count, __fj_count grain, __fj_chunk chunk, void *context) {
  split(0, count, grain ? grain : default_grain(count, NOMINAL_WORKERS), chunk, context);
}

wsp_t wsp_getworkspan(void) {
  end_strand();
  return so_far;
}
