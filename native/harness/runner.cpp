// The program that a sealed solution is linked into. Of the problem it knows only solution.hpp.
// It reads the arguments of some calls from standard input, and writes their outcomes to standard output.
#include "call.hpp"
#include "digest.hpp"
#include "sample.hpp"

// Last, so that the problem's macros leave our headers alone.
#include "solution.hpp"

int main() {
  using Entry = forkjudge::Call<decltype(solution_entry)>;
  FILE* output = forkjudge::claim_output();

  std::vector<Entry::Arguments> calls;
  forkjudge::Reader reader(stdin);
  while (reader.next_entry(calls.emplace_back())) continue;
  calls.pop_back();
  std::vector<Entry::Outcome> outcomes;
  outcomes.reserve(calls.size());

  forkjudge::Digest digest(forkjudge::start_clock());
  forkjudge_cilk_begin();
  forkjudge::run_initialisers();
  for (auto& arguments : calls) outcomes.push_back(Entry::invoke(solution_entry, arguments));
  forkjudge_cilk_end();
  for (const auto& outcome : outcomes) digest.add(outcome);
  forkjudge::stop_clock(digest.value());

  for (const auto& outcome : outcomes) forkjudge::write_entry(output, outcome);
  // Unlike a return, this does not spend time on freeing the outcomes.
  std::exit(fclose(output) == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
}
