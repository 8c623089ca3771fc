// Adds up what a run's live processes use, from /proc. It needs no cgroup, and ignores address space that is merely
// reserved, of which Cilk, Java and the sanitizers take a great deal.
#include "supervisor.h"
#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char text[8192];

// Fails when the process has just gone.
static bool read_text(const char *path) {
  int file = open(path, O_RDONLY);
  if (file < 0) return false;
  ssize_t length = read(file, text, sizeof text - 1);
  close(file);
  text[length > 0 ? length : 0] = '\0';
  return length > 0;
}

// Labels start with a line break, which the kernel escapes in the one field that a program chooses, its name.
static int64_t number_after(const char *label) {
  const char *found = strstr(text, label);
  return found ? atoll(found + strlen(label)) : 0;
}

static int64_t cpu_ns_of(int process) {
  char path[64];
  snprintf(path, sizeof path, "/proc/%d/stat", process);
  const char *after_name = read_text(path) ? strrchr(text, ')') : NULL;
  long long user, system, children_user, children_system;
  if (!after_name || sscanf(after_name, ") %*c %*d %*d %*d %*d %*d %*u %*u %*u %*u %*u %lld %lld %lld %lld", &user,
                            &system, &children_user, &children_system) != 4)
    return 0;
  return (user + system + children_user + children_system) * (1000000000 / sysconf(_SC_CLK_TCK));
}

// Once a process's first thread has exited, only the other threads show its memory.
static bool read_status(int process) {
  char path[64];
  snprintf(path, sizeof path, "/proc/%d/status", process);
  if (!read_text(path)) return false;
  if (strstr(text, "\nVmRSS:")) return true;
  snprintf(path, sizeof path, "/proc/%d/task", process);
  DIR *threads = opendir(path);
  if (!threads) return false;
  for (struct dirent *entry; (entry = readdir(threads));) {
    snprintf(path, sizeof path, "/proc/%d/task/%d/status", process, atoi(entry->d_name));
    if (read_text(path) && strstr(text, "\nVmRSS:")) break;
  }
  closedir(threads);
  return true;
}

// Stops counting past `task_limit`, so that it cannot be kept busy by a program that forks without end.
struct usage measure_usage(int64_t task_limit) {
  struct usage usage = {0};
  int64_t most_mapped_kib = 0;
  DIR *processes = opendir("/proc");
  if (!processes) fail("list /proc");
  for (struct dirent *entry; usage.tasks <= task_limit && (entry = readdir(processes));) {
    int process = atoi(entry->d_name);
    if (process <= 1 || !read_status(process)) continue;
    usage.processes++;
    usage.tasks += number_after("\nThreads:");
    usage.memory_bytes += 1024 * (number_after("\nRssAnon:") + number_after("\nVmSwap:") + number_after("\nVmPTE:"));
    // Processes mostly map the same libraries, so files are counted once.
    int64_t mapped_kib = number_after("\nRssFile:") + number_after("\nRssShmem:");
    if (mapped_kib > most_mapped_kib) most_mapped_kib = mapped_kib;
    usage.cpu_ns += cpu_ns_of(process);
  }
  closedir(processes);
  usage.memory_bytes += 1024 * most_mapped_kib;
  return usage;
}
