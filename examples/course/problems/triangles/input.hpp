#include <nanobench.h>

#include <algorithm>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "solution.hpp"

class ProblemInput {
 public:
  ProblemInput(std::string, quicktype::Inputschema& input) {
    std::vector<std::vector<int>> lists(input.vertices);
    const auto connect = [&](int u, int v) {
      if (u == v) return;
      lists.at(u).push_back(v);
      lists.at(v).push_back(u);
    };
    for (const auto& edge : input.edges) connect(edge[0], edge[1]);

    // A draw below another draw is usually small, so the vertices that the shuffle puts first become hubs.
    ankerl::nanobench::Rng rng(input.seed);
    std::vector<int> by_popularity(input.vertices);
    std::iota(by_popularity.begin(), by_popularity.end(), 0);
    rng.shuffle(by_popularity);
    const auto skewed_vertex = [&] { return by_popularity[rng.bounded(1 + rng.bounded(input.vertices))]; };
    for (int64_t count = 0; count < input.random_edges; count++) {
      const int u = skewed_vertex();
      connect(u, skewed_vertex());
    }

    graph.offsets.push_back(0);
    for (auto& list : lists) {
      std::sort(list.begin(), list.end());
      graph.neighbours.insert(graph.neighbours.end(), list.begin(), std::unique(list.begin(), list.end()));
      graph.offsets.push_back(graph.neighbours.size());
    }
  }

  auto run(decltype(solution_entry) solution = solution_entry) { return solution(graph); }

  std::optional<std::string> check() {
    const std::vector<int64_t> triangles = run();
    const int n = graph.vertex_count();
    if (triangles.size() != static_cast<size_t>(n)) {
      return "There are " + std::to_string(n) + " vertices, but " + std::to_string(triangles.size()) + " counts.";
    }
    std::vector<int> neighbour_of(n, -1);
    for (int v = 0; v < n; v++) {
      for (const int* u = graph.begin(v); u != graph.end(v); u++) neighbour_of[*u] = v;
      int64_t expected = 0;
      for (const int* u = graph.begin(v); u != graph.end(v); u++) {
        for (const int* w = graph.begin(*u); w != graph.end(*u); w++) expected += *u < *w && neighbour_of[*w] == v;
      }
      if (triangles[v] != expected) {
        return "The count for vertex " + std::to_string(v) + " should be " + std::to_string(expected) + ", not " +
               std::to_string(triangles[v]) + ".";
      }
    }
    return std::nullopt;
  }

 private:
  Graph graph;
};
