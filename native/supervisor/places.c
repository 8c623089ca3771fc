// The places where a run can write. Each is a tmpfs of its own, so the kernel keeps count of what it holds.
#include "supervisor.h"
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <linux/magic.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <unistd.h>

static const char *const PLACES[] = {WORK_FOLDER, "/tmp", "/dev/shm"};
static int places[COUNT_OF(PLACES)];
static int64_t files_when_empty[COUNT_OF(PLACES)];

enum { MAX_OPEN_DEPTH = 32 };

static struct stored measure_place(int place) {
  struct statfs counts;
  must(fstatfs(place, &counts), "measure a folder");
  return (struct stored){(counts.f_blocks - counts.f_bfree) * counts.f_bsize, counts.f_files - counts.f_ffree};
}

struct stored measure_places(void) {
  struct stored total = {0};
  for (size_t i = 0; i < COUNT_OF(PLACES); i++) {
    struct stored one = measure_place(places[i]);
    total.bytes += one.bytes;
    total.files += one.files;
  }
  return total;
}

static int make_read_only(const char *path, const struct stat *status, int kind, struct FTW *position) {
  (void)kind, (void)position;
  return chmod(path, status->st_mode & 0555);
}

// A program owns these and could change their modes back. What it then wrote would count as output and be removed.
void forbid_writing(void) {
  if (measure_place(places[0]).files > files_when_empty[0])
    must(nftw(WORK_FOLDER, make_read_only, MAX_OPEN_DEPTH, FTW_PHYS | FTW_MOUNT), "protect the work folder");
  for (size_t i = 0; i < COUNT_OF(PLACES); i++) must(fchmod(places[i], 0555), PLACES[i]);
}

// The judge may mount a tool at its path on the host, which can lie in one of these places.
bool is_mounted_in(int folder, const char *name) {
  struct stat outer, inner;
  return fstatat(folder, ".", &outer, 0) == 0 && fstatat(folder, name, &inner, AT_SYMLINK_NOFOLLOW) == 0 &&
         outer.st_dev != inner.st_dev;
}

// Returns whether the folder held anything. A folder nested too deep to hold open is moved up for the next pass.
static bool remove_entries(int place, int parent, const char *name, int depth) {
  static unsigned long moved_count;
  int folder = must(openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW), "open a folder to empty it");
  DIR *listing = fdopendir(folder);
  if (!listing) fail("list a folder to empty it");
  bool held_any = false;
  for (struct dirent *entry; (entry = readdir(listing));) {
    if (!strcmp(entry->d_name, ".") || !strcmp(entry->d_name, "..")) continue;
    if (depth == 0 && is_mounted_in(folder, entry->d_name)) continue;
    held_any = true;
    if (unlinkat(folder, entry->d_name, 0) == 0 || errno == ENOENT) continue;
    if (errno != EISDIR) fail("remove a file");
    must(fchmodat(folder, entry->d_name, 0700, 0), "unlock a folder");
    if (depth < MAX_OPEN_DEPTH) {
      remove_entries(place, folder, entry->d_name, depth + 1);
      unlinkat(folder, entry->d_name, AT_REMOVEDIR);
    } else {
      char moved[32];
      snprintf(moved, sizeof moved, "%lu", moved_count++);
      renameat(folder, entry->d_name, place, moved);
    }
  }
  closedir(listing);
  return held_any;
}

void empty_places(void) {
  for (size_t i = 0; i < COUNT_OF(PLACES); i++) {
    must(fchmod(places[i], 0755), PLACES[i]);
    if (files_when_empty[i] && measure_place(places[i]).files == files_when_empty[i]) continue;
    while (remove_entries(places[i], places[i], ".", 0)) {}
  }
}

void open_places(void) {
  for (size_t i = 0; i < COUNT_OF(PLACES); i++) {
    places[i] = must(open(PLACES[i], O_RDONLY | O_DIRECTORY | O_CLOEXEC), PLACES[i]);
    struct statfs system;
    must(fstatfs(places[i], &system), PLACES[i]);
    errno = EMEDIUMTYPE;
    if (system.f_type != TMPFS_MAGIC) fail(PLACES[i]);
  }
  // Podman fills a tmpfs with what the image has at that path.
  empty_places();
  for (size_t i = 0; i < COUNT_OF(PLACES); i++) files_when_empty[i] = measure_place(places[i]).files;
}
