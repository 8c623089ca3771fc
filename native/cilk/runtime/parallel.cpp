// Spawns and loops on oneTBB.
//
// A task costs far more than a Cilk spawn, so a spawn becomes one only while few are waiting, and is otherwise an
// ordinary call. Loops split by the same rule. With one worker oneTBB is never started.
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <atomic>
#include <memory>

#include "children.hpp"
#include "common.hpp"

// Every spawn reads it, so it must not share a cache line with what others write.
alignas(CACHE_LINE_BYTES) int __fj_room;

namespace {

constexpr int WAITING_TASKS_PER_THIEF = 4;

__attribute__((constructor(102))) void make_room() { __fj_room = WAITING_TASKS_PER_THIEF * (workers - 1); }

thread_local bool is_in_arena;

// A thread that waits at a sync runs other tasks on the same stack. This tells their calls from its own.
thread_local int task_depth = 1;

// Never destroyed: a program may call exit() from a child, while other workers are busy.
tbb::task_arena &arena() {
  static tbb::task_arena *started = [] {
    new tbb::global_control(tbb::global_control::max_allowed_parallelism, workers);
    new tbb::global_control(tbb::global_control::thread_stack_size, stack_bytes);
    return new tbb::task_arena(workers);
  }();
  return *started;
}

template <class Action> void in_arena(Action action) {
  if (is_in_arena) return action();
  struct Visit {
    Visit() { is_in_arena = true; }
    ~Visit() { is_in_arena = false; }
  };
  arena().execute([&] {
    Visit visit;
    action();
  });
}

struct Task {
  Outcome outcome;
};

struct Tasks : Children<Task> {
  // Isolated, because nothing is ever cancelled and binding to a parent's context takes a lock.
  tbb::task_group_context context{tbb::task_group_context::isolated};
  tbb::task_group group{context};
};

template <class Strand> void fork(__fj_frame *frame, Strand strand) {
  if (!frame->children) frame->children = new Tasks;
  auto *tasks = static_cast<Tasks *>(frame->children);
  Task &task = tasks->add();
  __atomic_fetch_sub(&__fj_room, 1, __ATOMIC_RELAXED);
  in_arena([&] {
    tasks->group.run([&task, strand] {
      __atomic_fetch_add(&__fj_room, 1, __ATOMIC_RELAXED);
      is_in_arena = true;
      task_depth++;
      task.outcome.record(strand);
      task_depth--;
    });
  });
}

struct Loop {
  __fj_count grain;
  __fj_chunk chunk;
  void *context;

  void run(__fj_count start, __fj_count length) const {
    __fj_frame frame{};
    try {
      while (length > grain) {
        const bool splits = __fj_may_fork();
        const __fj_count taken = splits ? length / 2 : grain;
        if (splits) fork(&frame, [loop = *this, start, taken] { loop.run(start, taken); });
        else chunk(context, start, taken);
        start += taken;
        length -= taken;
      }
      chunk(context, start, length);
    } catch (...) {
      // The children have the earlier iterations, so an exception of theirs takes the place of this one.
      __fj_sync(&frame);
      throw;
    }
    __fj_sync(&frame);
  }
};

// A reducer's leftmost view lies among the variables that every worker reads. Were one of them to write it on each
// iteration, that cache line would never rest, so a loop leaves it alone until its end.
struct FreshViews {
  Views earlier = exchange_views(NO_VIEWS);
  ~FreshViews() { absorb_views(exchange_views(earlier)); }
};

// An inner loop that is over in microseconds would spend longer on its tasks than on its iterations, and there is
// parallelism round it to keep the workers busy. So it runs whole, and is timed again now and then.
constexpr int64_t QUICK_LOOP_NS = 20000;
constexpr __fj_count RUNS_BETWEEN_TIMINGS = 64;

void run_inner_loop(__fj_site &site, const Loop &loop, __fj_count count) {
  // How long one level of a recursion took says nothing of the next.
  if (site.running_in == task_depth) site.is_recursive = true;
  if (site.is_recursive) return loop.run(0, count);
  const bool was_quick = count <= site.direct_count;
  site.direct_count = 0;
  const int outer_run = std::exchange(site.running_in, task_depth);
  const int64_t start_ns = nanoseconds(CLOCK_MONOTONIC);
  if (was_quick) loop.chunk(loop.context, 0, count);
  else loop.run(0, count);
  site.running_in = outer_run;
  if (nanoseconds(CLOCK_MONOTONIC) - start_ns < QUICK_LOOP_NS && !site.is_recursive) {
    site.direct_runs = RUNS_BETWEEN_TIMINGS;
    site.direct_count = 2 * count;
  }
}

}  // namespace

void __fj_spawn(__fj_frame *frame, void (*run)(void *), void *closure) {
  fork(frame, [run, closure] { run(closure); });
}

void __fj_join(__fj_frame *frame) {
  const std::unique_ptr<Tasks> tasks(static_cast<Tasks *>(std::exchange(frame->children, nullptr)));
  in_arena([&] { tasks->group.wait(); });
  tasks->conclude();
}

void __fj_for(__fj_site *site, __fj_count count, __fj_count grain, __fj_chunk chunk, void *context) {
  if (workers == 1) {
    site->direct_runs = site->direct_count = ~__fj_count{0};
    return chunk(context, 0, count);
  }
  const Loop loop{grain ? grain : default_grain(count, workers), chunk, context};
  if (is_in_arena) return run_inner_loop(*site, loop, count);
  if (count <= loop.grain) return chunk(context, 0, count);
  in_arena([&] {
    FreshViews fresh;
    loop.run(0, count);
  });
}

unsigned __cilkrts_get_worker_number(void) { return is_in_arena ? tbb::this_task_arena::current_thread_index() : 0; }
int __cilkrts_running_on_workers(void) { return is_in_arena; }

void forkjudge_cilk_for(size_t count, void (*body)(void *, size_t), void *context) {
  struct Call {
    void (*body)(void *, size_t);
    void *context;
  } call{body, context};
  auto chunk = [](void *address, __fj_count start, __fj_count length) {
    const Call &call = *static_cast<Call *>(address);
    for (size_t index = start; index < start + length; index++) call.body(call.context, index);
  };
  __fj_site site{};
  __fj_for(&site, count, 1, chunk, &call);
}

void forkjudge_cilk_warm_up(void) {
  // Each iteration holds its worker until all have one, which takes as many threads as there are workers.
  struct Meeting {
    std::atomic<unsigned> arrived{0};
    int64_t deadline_ns = nanoseconds(CLOCK_MONOTONIC) + 20000000;
  } meeting;
  auto attend = [](void *address, size_t) {
    Meeting &meeting = *static_cast<Meeting *>(address);
    meeting.arrived++;
    while (meeting.arrived < workers && nanoseconds(CLOCK_MONOTONIC) < meeting.deadline_ns) sched_yield();
  };
  forkjudge_cilk_for(workers, attend, &meeting);
}
