// The judging side of a sealed problem. It holds input.hpp and the reference, and never a submission.
//
// A stand-in takes the solution's place in check(). Calls are dealt in turn to `shares` pairs of files, N.arguments
// and N.outcomes, and one process of the solution serves each pair. The input is on standard input.
//
//   record  NAME SHARES          answers with the reference, and writes the files
//   replay  NAME SHARES BYTES    answers from the files, none of them longer than BYTES
//   probe   NAME                 answers with empty results
//   digest  KEY BYTES            the digest of the outcomes on standard input
//   explain BYTES                where 0.outcomes first differs from expected.outcomes
//
// The reply is a word on a line of its own, and then any text that goes with it.
#include <mutex>

#include "digest.hpp"
#include "sample.hpp"
#include "show.hpp"

// The order matters.
#include "problem.hpp"
#include "stand-in.hpp"
#include "input.hpp"

// The reference's entry is given this name in its object file.
decltype(solution_entry) forkjudge_reference asm("forkjudge_reference");

namespace forkjudge {
namespace {

FILE* output;
size_t share_count = 1;
size_t max_outcome_bytes;
size_t call_count;
bool has_probe_differed;
// check() may call from several threads. Their order then differs from the recording's, which replay notices.
std::mutex call_mutex;

// Ends the process, so that no handler in check() can swallow the reply.
[[noreturn]] void reply(const char* word, const std::string& text = "") {
  fprintf(output, "%s\n", word);
  fwrite(text.data(), 1, text.size(), output);
  _exit(fflush(nullptr) == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
}

struct Share {
  FILE* arguments;
  FILE* outcomes;
};

// Null files are ones that do not exist.
Share& share_of(size_t call, const char* mode) {
  static std::vector<Share> shares;
  if (call < share_count) {
    const std::string name = std::to_string(call);
    shares.push_back({fopen((name + ".arguments").c_str(), mode), fopen((name + ".outcomes").c_str(), mode)});
  }
  return shares[call % share_count];
}

Entry::Outcome record_call(Entry::Arguments& arguments) {
  const std::lock_guard lock(call_mutex);
  const Share& share = share_of(call_count++, "w");
  if (!share.arguments || !share.outcomes) fail("cannot create a recording");
  write_entry(share.arguments, arguments);
  Entry::Outcome outcome = Entry::invoke(forkjudge_reference, arguments);
  write_entry(share.outcomes, outcome);
  return outcome;
}

bool is_next_entry(FILE* file, const Entry::Arguments& arguments) {
  if (!file || getc(file) == EOF) return false;
  const std::string bytes = bytes_of(arguments);
  std::string recorded(bytes.size(), '\0');
  return fread(recorded.data(), 1, recorded.size(), file) == recorded.size() && recorded == bytes;
}

Entry::Outcome replay_call(Entry::Arguments& arguments) {
  const std::lock_guard lock(call_mutex);
  const size_t call = call_count++;
  const Share& share = share_of(call, "r");
  if (!is_next_entry(share.arguments, arguments)) {
    // Arguments may follow from an earlier result, so the judge can ask the solution about these and try again.
    if (FILE* asked = fopen("asked.arguments", "w")) write_entry(asked, arguments);
    reply("diverged", std::to_string(call));
  }
  Entry::Outcome outcome;
  try {
    if (share.outcomes && Reader(share.outcomes, max_outcome_bytes).next_entry(outcome)) return outcome;
  } catch (const Malformed&) {
  }
  reply("malformed");
}

Entry::Outcome probe_call(Entry::Arguments& arguments) {
  const std::lock_guard lock(call_mutex);
  Entry::Arguments copy = arguments;
  Entry::Outcome idle = Entry::idle(copy);
  has_probe_differed |= bytes_of(idle) != bytes_of(Entry::invoke(forkjudge_reference, arguments));
  return idle;
}

// Returns if check() accepts.
void check(const char* name, Entry::Outcome (*answer)(Entry::Arguments&)) {
  answer_call = answer;
  quicktype::Inputschema input;
  try {
    input = read_input(stdin);
  } catch (const std::exception& error) {
    reply("unreadable", error.what());
  }
  ProblemInput problem(std::string(name), input);
  if (const auto complaint = problem.check()) reply("rejected", *complaint);
}

[[noreturn]] void digest_outcomes(uint64_t key) {
  Digest digest(key);
  Reader reader(stdin, max_outcome_bytes);
  try {
    for (Entry::Outcome outcome; reader.next_entry(outcome);) digest.add(outcome);
  } catch (const Malformed&) {
    reply("malformed");
  }
  reply("digest", std::to_string(digest.value()));
}

// Four lines: the call, the place, and the expected and actual values there.
[[noreturn]] void explain() {
  Reader calls(fopen("0.arguments", "r")), expected_outcomes(fopen("expected.outcomes", "r"));
  Reader actual_outcomes(fopen("0.outcomes", "r"), max_outcome_bytes);
  const auto name_of = [](size_t at) { return at == 0 ? "result" : "argument " + std::to_string(at); };
  Entry::Arguments arguments;
  Entry::Outcome expected, actual;
  while (calls.next_entry(arguments) && expected_outcomes.next_entry(expected) && actual_outcomes.next_entry(actual)) {
    if (const auto found = first_different_field(expected, actual, name_of)) {
      reply("differs", show(arguments) + "\n" + found->place + "\n" + found->expected + "\n" + found->actual);
    }
  }
  reply("same");
}

}  // namespace
}  // namespace forkjudge

int main(int, char** words) {
  using forkjudge::reply;
  const std::string command = words[1];
  const auto number = [&](int position) { return std::strtoull(words[position], nullptr, 10); };
  forkjudge::output = forkjudge::claim_output();

  if (command == "digest") {
    forkjudge::max_outcome_bytes = number(3);
    forkjudge::digest_outcomes(number(2));
  }
  if (command == "explain") {
    forkjudge::max_outcome_bytes = number(2);
    forkjudge::explain();
  }
  if (command == "probe") {
    forkjudge::run_initialisers();
    forkjudge::check(words[2], forkjudge::probe_call);
    reply(forkjudge::has_probe_differed ? "accepted" : "same");
  }
  forkjudge::share_count = number(3);
  if (command == "record") {
    forkjudge::run_initialisers();
    forkjudge::check(words[2], forkjudge::record_call);
  } else {
    forkjudge::max_outcome_bytes = number(4);
    // Moves the heap, so that an address hidden in an argument differs from the recording's on any system.
    ankerl::nanobench::doNotOptimizeAway(new char[100'000]);
    forkjudge::check(words[2], forkjudge::replay_call);
  }
  reply("accepted");
}
