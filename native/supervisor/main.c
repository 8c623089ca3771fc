// The supervisor lives in a sandbox as its process 1 and runs one command after another for the judge, since
// starting a sandbox costs far more than starting a program.
//
// It trusts the judge, with which it exchanges frames over its standard input and output, and nothing that a run
// does. Programs run as its own user, so that they can read what the judge mounts, and yet cannot reach it: the
// kernel drops signals sent to process 1 from inside, it is not dumpable, and confine.c refuses the calls that would
// change its limits or priority. Programs inherit none of its descriptors.
//
// No writable folder of the host is ever mounted. A run's input arrives in frames and is kept in a sealed memory
// file; its output leaves in frames once every one of its processes is dead. So the clock never waits for the judge,
// and a sandbox holds one case at a time.
//
// When the judge goes away, however it dies, standard input closes and the supervisor exits. The kernel then kills
// whatever is left in the process namespace.
#include "supervisor.h"
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

// Both sides open the two pipes in the order of their names, since each open waits for the other side.
static void open_fifos(const struct request *request, int *input, int *output) {
  bool is_input_first = strcmp(request->stdin_fifo, request->stdout_fifo) < 0;
  if (is_input_first) *input = must(open(request->stdin_fifo, O_RDONLY | O_CLOEXEC), "open a pipe");
  *output = must(open(request->stdout_fifo, O_WRONLY | O_CLOEXEC), "open a pipe");
  if (!is_input_first) *input = must(open(request->stdin_fifo, O_RDONLY | O_CLOEXEC), "open a pipe");
}

// We held both pipes until the end was noted, so the other side cannot have ended first because of this run. Reading
// on until it ends as well spares it a broken pipe, and leaves the pipe empty for the next case.
static void close_fifos(int input, int output) {
  static char discarded[65536];
  close(output);
  must(fcntl(input, F_SETFL, 0), "wait on a pipe");
  while (read(input, discarded, sizeof discarded) > 0) {}
}

static void send_stdout(int output, int64_t bytes_wanted) {
  int64_t size = lseek(output, 0, SEEK_END);
  send_contents(TAG_STDOUT, output, size < bytes_wanted ? size : bytes_wanted);
  close(output);
}

static void send_outcome(enum tag tag, const struct outcome *outcome) {
  char json[512];
  int length = snprintf(
      json, sizeof json,
      "{\"exceeded\":\"%s\",\"startError\":\"%s\",\"code\":%d,\"signal\":%d,\"wallNs\":%" PRId64
      ",\"endedNs\":%" PRId64 ",\"cpuNs\":%" PRId64 ",\"peakMemoryBytes\":%" PRId64 ",\"handshakeNs\":%" PRId64
      ",\"isReusable\":%s}",
      outcome->exceeded ? outcome->exceeded : "", outcome->start_errno ? strerror(outcome->start_errno) : "",
      WEXITSTATUS(outcome->status), WIFSIGNALED(outcome->status) ? WTERMSIG(outcome->status) : 0,
      outcome->ended_ns - outcome->started_ns, outcome->ended_ns, outcome->cpu_ns, outcome->peak_memory_bytes,
      outcome->handshake_ns, are_devices_untouched() ? "true" : "false");
  send_frame(tag, json, length);
  flush_frames();
}

static void serve_run(const struct request *request, int input, int64_t bytes_received) {
  int output;
  if (request->stdin_fifo) {
    close(input);
    open_fifos(request, &input, &output);
  } else {
    must(fcntl(input, F_ADD_SEALS, F_SEAL_WRITE | F_SEAL_GROW | F_SEAL_SHRINK | F_SEAL_SEAL), "seal the input");
    lseek(input, 0, SEEK_SET);
    output = create_memory_file("stdout");
    must(fcntl(output, F_SETFL, O_APPEND), "prepare the output");
  }
  if (!request->may_write) forbid_writing();

  struct outcome outcome = run_and_watch(request, input, output);

  if (request->stdin_fifo) {
    send_outcome(TAG_ENDED, &outcome);
    close_fifos(input, output);
  } else {
    send_stdout(output, request->stdout_bytes_wanted);
  }
  bool fits = copy_out(request->copy_out, request->output_bytes + bytes_received);
  if (!fits && !outcome.exceeded) outcome.exceeded = "output";
  send_outcome(TAG_OUTCOME, &outcome);
  close(input);
  empty_places();
}

// Takes in a run's input and files, then runs it.
static void serve_request(void) {
  int input = create_memory_file("stdin"), file = -1, target = -1;
  int64_t bytes_received = 0;
  for (;;) {
    enum tag tag;
    size_t length;
    char *payload = receive_frame(&tag, &length);
    if (tag != TAG_BYTES && file >= 0) {
      close(file);
      file = -1;
    }
    switch (tag) {
    case TAG_STDIN: target = input; break;
    case TAG_FOLDER:
      if (mkdir(payload, 0755) < 0 && errno != EEXIST) fail(payload);
      break;
    case TAG_FILE:
    case TAG_PROGRAM:
      unlink(payload);
      target = file = must(open(payload, O_WRONLY | O_CREAT, tag == TAG_PROGRAM ? 0755 : 0644), payload);
      break;
    case TAG_BYTES:
      write_all(target, payload, length);
      bytes_received += length;
      break;
    case TAG_RUN: {
      struct request request;
      parse_request(payload, length, &request);
      serve_run(&request, input, bytes_received);
      free_request(&request);
      return;
    }
    case TAG_STOP: break; // The run ended by itself first.
    default: errno = EPROTO; fail("read a frame");
    }
  }
}

int main(void) {
  // Between runs we kill every process that we can see, so this must be a namespace of our own.
  if (getpid() != 1) {
    fputs("supervisor: it must be process 1 of its sandbox\n", stderr);
    return 1;
  }
  umask(022);
  must(chdir(WORK_FOLDER), "enter " WORK_FOLDER);
  confine_self();
  note_devices();
  open_places();
  prepare_watching();
  const char *path = getenv("PATH");
  send_frame(TAG_READY, path ? path : "", path ? strlen(path) : 0);
  flush_frames();
  for (;;) serve_request();
}
