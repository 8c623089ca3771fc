// The fallback for problems whose calls cannot be recorded: the solution shares a process with input.hpp.
// It can therefore forge the reply, and results say so. The input is on standard input.
//
//   check NAME        replies `accepted`, or `rejected` and the complaint
//   time NAME         times run()
//   time-all NAME     times the constructor too, for problems in which that calls the solution
//
// Checking and timing are separate processes: together they would pass a solution that idles on its first call.
#include "sample.hpp"

// The order matters.
#include "problem.hpp"
#include "input.hpp"

namespace forkjudge {
namespace {

template <class Problem> void run_once(Problem& problem) {
  if constexpr (std::is_void_v<decltype(problem.run())>) {
    problem.run();
  } else {
    // Never freed, so that freeing it is not timed.
    ankerl::nanobench::doNotOptimizeAway(new auto(problem.run()));
  }
}

}  // namespace
}  // namespace forkjudge

int main(int, char** words) {
  const std::string command = words[1];
  const std::string name = words[2];
  FILE* output = forkjudge::claim_output();
  quicktype::Inputschema input;
  try {
    input = forkjudge::read_input(stdin);
  } catch (const std::exception& error) {
    fprintf(output, "unreadable\n%s", error.what());
    return EXIT_SUCCESS;
  }

  std::optional<ProblemInput> problem;
  if (command == "time") problem.emplace(name, input);
  std::optional<std::string> complaint;
  const uint64_t key = forkjudge::start_clock();
  forkjudge_cilk_begin();
  forkjudge::run_initialisers();
  if (!problem) problem.emplace(name, input);
  if (command == "check") complaint = problem->check();
  else forkjudge::run_once(*problem);
  forkjudge_cilk_end();
  forkjudge::stop_clock(key);

  fprintf(output, "%s\n%s", complaint ? "rejected" : "accepted", complaint.value_or("").c_str());
  std::exit(EXIT_SUCCESS);
}
