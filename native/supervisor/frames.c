// The line to the judge. A frame is a tag byte, a 32-bit little-endian length and that many bytes.
#include "supervisor.h"
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { HEADER_BYTES = 5, CHUNK_BYTES = 65536 };

// The payload ends with a NUL that its length leaves out, and lasts until the next call.
char *receive_frame(enum tag *tag, size_t *length) {
  static char *payload;
  unsigned char header[HEADER_BYTES];
  if (fread(header, 1, sizeof header, stdin) != sizeof header) _exit(0);
  *tag = header[0];
  *length = header[1] | header[2] << 8 | header[3] << 16 | (size_t)header[4] << 24;
  payload = realloc(payload, *length + 1);
  if (!payload) fail("hold a frame");
  if (fread(payload, 1, *length, stdin) != *length) _exit(0);
  payload[*length] = '\0';
  return payload;
}

void send_frame(enum tag tag, const void *payload, size_t length) {
  unsigned char header[HEADER_BYTES] = {tag, length, length >> 8, length >> 16, length >> 24};
  fwrite(header, 1, sizeof header, stdout);
  fwrite(payload, 1, length, stdout);
}

void send_contents(enum tag tag, int file, int64_t length) {
  static char chunk[CHUNK_BYTES];
  for (int64_t sent = 0; sent < length;) {
    int count = must(pread(file, chunk, length - sent < CHUNK_BYTES ? length - sent : CHUNK_BYTES, sent), "read");
    if (count == 0) return;
    send_frame(tag, chunk, count);
    sent += count;
  }
}

void flush_frames(void) {
  if (fflush(stdout) != 0) _exit(0);
}

void write_all(int file, const void *bytes, size_t length) {
  for (size_t written = 0; written < length;)
    written += must(write(file, (const char *)bytes + written, length - written), "store a run's files");
}

// For our own faults, never a program's. The judge reports the message as a judge error.
void fail(const char *step) {
  fprintf(stderr, "supervisor: %s: %s\n", step, strerror(errno));
  _exit(1);
}

int must(int result, const char *step) {
  if (result < 0) fail(step);
  return result;
}
