// Counts each triangle (v, u, w) only with w < u, which halves the merging.
#include <cilk/cilk.h>

#include <algorithm>

#include "solution.hpp"

static int64_t count_common(const int* a, const int* a_end, const int* b, const int* b_end) {
  int64_t count = 0;
  while (a != a_end && b != b_end) {
    if (*a < *b) {
      a++;
    } else if (*b < *a) {
      b++;
    } else {
      count++;
      a++;
      b++;
    }
  }
  return count;
}

std::vector<int64_t> solution_entry(const Graph& graph) {
  const int n = graph.vertex_count();
  std::vector<const int*> lower_end(n);
  cilk_for (int u = 0; u < n; u++) {
    lower_end[u] = std::lower_bound(graph.begin(u), graph.end(u), u);
  }

  std::vector<int64_t> triangles(n);
  cilk_for (int v = 0; v < n; v++) {
    int64_t count = 0;
    for (const int* u = graph.begin(v); u != graph.end(v); u++) {
      count += count_common(graph.begin(*u), lower_end[*u], graph.begin(v), u);
    }
    triangles[v] = count;
  }
  return triangles;
}
