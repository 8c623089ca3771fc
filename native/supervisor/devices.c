// Programs that run as root have no capability, but still own the files in /dev.
#include "supervisor.h"
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const DEVICES[] = {"/dev/null", "/dev/zero", "/dev/full", "/dev/random", "/dev/urandom"};
static const char *const OTHER_ENTRIES[] = {"/dev", "/dev/mqueue", "/dev/tty", "/dev/pts/ptmx"};

static bool is_writable;
static uint64_t first_stamp;

// Bubblewrap's devices are the host's own files, so under root it leaves us the capability to remount them. A device
// on a read-only mount can still be written to, but its mode cannot be changed.
void protect_devices(void) {
  const unsigned long flags = MS_REMOUNT | MS_BIND | MS_RDONLY | MS_NOSUID | MS_NOEXEC;
  for (size_t i = 0; i < COUNT_OF(DEVICES); i++) must(mount(NULL, DEVICES[i], NULL, flags, NULL), DEVICES[i]);
}

// Change times only ever grow, so their sum changes when any does.
static uint64_t sum_of_change_times(const char *const *paths, size_t count) {
  uint64_t sum = 0;
  struct stat status;
  for (size_t i = 0; i < count; i++)
    if (lstat(paths[i], &status) == 0) sum += status.st_ctim.tv_sec * UINT64_C(1000000000) + status.st_ctim.tv_nsec;
  return sum;
}

static uint64_t stamp(void) {
  return sum_of_change_times(DEVICES, COUNT_OF(DEVICES)) + sum_of_change_times(OTHER_ENTRIES, COUNT_OF(OTHER_ENTRIES));
}

void note_devices(void) {
  is_writable = access("/dev", W_OK) == 0 || access("/dev/mqueue", W_OK) == 0;
  first_stamp = stamp();
}

// A container has a /dev of its own, which engines leave writable. It cannot simply be emptied, so the judge replaces
// a sandbox in which a run has changed it.
bool are_devices_untouched(void) { return !is_writable || stamp() == first_stamp; }
