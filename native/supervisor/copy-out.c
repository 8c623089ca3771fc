// Sends the files that the judge asked for. Every process of the run is dead, so nothing changes under us.
#include "supervisor.h"
#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// Short enough for the host to take once it has put a folder of its own in front.
enum { MAX_PATH_BYTES = 1024 };

// Sparse files and hard links are larger here than on the tmpfs, so the output limit is applied again.
static int64_t bytes_left;

static void send_entry(const char *path) {
  struct stat status;
  if (lstat(path, &status) < 0 || is_mounted_in(AT_FDCWD, path)) return;
  if (S_ISREG(status.st_mode) && (bytes_left -= status.st_size) >= 0) {
    must(chmod(path, 0600), "unlock a file");
    int file = must(open(path, O_RDONLY), "open a file to copy it out");
    send_frame(status.st_mode & S_IXUSR ? TAG_PROGRAM : TAG_FILE, path, strlen(path));
    send_contents(TAG_BYTES, file, status.st_size);
    must(fchmod(file, status.st_mode), "restore a file's mode");
    close(file);
  } else if (S_ISDIR(status.st_mode)) {
    must(chmod(path, 0700), "unlock a folder");
    DIR *listing = opendir(path);
    if (!listing) fail("list a folder to copy it out");
    send_frame(TAG_FOLDER, path, strlen(path));
    for (struct dirent *entry; (entry = readdir(listing));) {
      char child[MAX_PATH_BYTES];
      if (!strcmp(entry->d_name, ".") || !strcmp(entry->d_name, "..")) continue;
      if (snprintf(child, sizeof child, "%s/%s", path, entry->d_name) < MAX_PATH_BYTES) send_entry(child);
    }
    closedir(listing);
  }
}

// A link in place of a folder could lead into /proc/1, which only we may read.
static bool has_only_real_parents(char *path) {
  for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
    struct stat status;
    *slash = '\0';
    bool is_folder = lstat(path, &status) == 0 && S_ISDIR(status.st_mode);
    *slash = '/';
    if (!is_folder) return false;
  }
  return true;
}

// Returns whether everything fitted in the budget.
bool copy_out(char **paths, int64_t byte_budget) {
  bytes_left = byte_budget;
  if (*paths) must(chmod(WORK_FOLDER, 0755), "unlock the work folder");
  for (; *paths; paths++) {
    send_frame(TAG_COPY_OUT, *paths, strlen(*paths));
    if (has_only_real_parents(*paths)) send_entry(*paths);
  }
  return bytes_left >= 0;
}
