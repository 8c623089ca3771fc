// As f1, but finds each triangle (v, u, w) only once, with w < u.
#include <cilk/cilk.h>

#include <algorithm>

#include "solution.hpp"

// Each block of vertices has a table of its own, so that workers share nothing that they write.
constexpr int BLOCK = 64;

std::vector<int64_t> solution_entry(const Graph& graph) {
  const int n = graph.vertex_count();
  std::vector<const int*> lower_end(n);
  cilk_for (int u = 0; u < n; u++) {
    lower_end[u] = std::lower_bound(graph.begin(u), graph.end(u), u);
  }

  std::vector<int64_t> triangles(n);
  cilk_for (int first = 0; first < n; first += BLOCK) {
    std::vector<uint8_t> is_neighbour(n);
    for (int v = first; v < std::min(first + BLOCK, n); v++) {
      for (const int* u = graph.begin(v); u != graph.end(v); u++) is_neighbour[*u] = 1;
      int64_t count = 0;
      for (const int* u = graph.begin(v); u != graph.end(v); u++) {
        for (const int* w = graph.begin(*u); w != lower_end[*u]; w++) count += is_neighbour[*w];
      }
      triangles[v] = count;
      for (const int* u = graph.begin(v); u != graph.end(v); u++) is_neighbour[*u] = 0;
    }
  }
  return triangles;
}
