// The reference, with the vertices in parallel.
#include <cilk/cilk.h>

#include "solution.hpp"

static int64_t common_neighbours(const Graph& graph, int u, int v) {
  int64_t count = 0;
  const int* a = graph.begin(u);
  const int* b = graph.begin(v);
  while (a != graph.end(u) && b != graph.end(v)) {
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
  std::vector<int64_t> triangles(n);
  cilk_for (int v = 0; v < n; v++) {
    int64_t twice = 0;
    for (const int* u = graph.begin(v); u != graph.end(v); u++) twice += common_neighbours(graph, *u, v);
    triangles[v] = twice / 2;
  }
  return triangles;
}
