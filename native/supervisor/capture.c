// Keeps the start of a program's stream until the run is over, so that the clock never waits for the judge. It goes
// in a memory file, because the kernel counts our own highest memory use as the least of every later program.
#include "supervisor.h"
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

struct capture new_capture(int source, int64_t wanted) {
  if (source >= 0) must(fcntl(source, F_SETFL, O_NONBLOCK), "prepare a stream");
  return (struct capture){.source = source, .store = -1, .wanted = wanted};
}

void close_source(struct capture *capture) {
  if (capture->source >= 0) close(capture->source);
  capture->source = -1;
}

// Returns whether there may be more to read at once.
bool read_some(struct capture *capture) {
  static char chunk[65536];
  ssize_t count = read(capture->source, chunk, sizeof chunk);
  if (count <= 0) {
    if (count == 0 || errno != EAGAIN) close_source(capture);
    return false;
  }
  int64_t room = capture->wanted - capture->received;
  if (room > 0) {
    if (capture->store < 0) capture->store = create_memory_file("capture");
    write_all(capture->store, chunk, count < room ? count : room);
  }
  capture->received += count;
  return true;
}

void send_capture(enum tag tag, struct capture *capture) {
  close_source(capture);
  if (capture->store < 0) return;
  send_contents(tag, capture->store, capture->wanted);
  close(capture->store);
}
