#include <nanobench.h>

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "solution.hpp"

class ProblemInput {
 public:
  // A bright, grainy pattern of squares, with black and white specks.
  ProblemInput(std::string, quicktype::Inputschema& input)
      : width(input.width), height(input.height), radius(input.radius), filtered(width * height) {
    ankerl::nanobench::Rng rng(input.seed);
    for (int y = 0; y < height; y++) {
      for (int x = 0; x < width; x++) {
        const int shade = 150 + 40 * ((x / 24 + y / 24) % 3) + rng.bounded(12);
        const bool is_speck = rng.bounded(100) < input.speck_percent;
        image.push_back(is_speck ? 255 * rng.bounded(2) : shade);
      }
    }
  }

  auto run(decltype(solution_entry) solution = solution_entry) {
    solution(image.data(), filtered.data(), width, height, radius);
    return filtered.data();
  }

  std::optional<std::string> check() {
    // The solution is handed the image itself, so it is judged against a copy.
    const std::vector<uint8_t> original = image;
    run();
    for (int y = 0; y < height; y++) {
      for (int x = 0; x < width; x++) {
        const int value = filtered[y * width + x];
        if (!is_median(original, x, y, value)) {
          return "Pixel (" + std::to_string(x) + ", " + std::to_string(y) + ") is " + std::to_string(value) +
                 ", which is not the median of its window.";
        }
      }
    }
    return std::nullopt;
  }

 private:
  bool is_median(const std::vector<uint8_t>& pixels, int x, int y, int value) const {
    int darker = 0;
    int lighter = 0;
    for (int row = y - radius; row <= y + radius; row++) {
      for (int column = x - radius; column <= x + radius; column++) {
        const int pixel = pixels[std::clamp(row, 0, height - 1) * width + std::clamp(column, 0, width - 1)];
        darker += pixel < value;
        lighter += pixel > value;
      }
    }
    return std::max(darker, lighter) <= (2 * radius + 1) * (2 * radius + 1) / 2;
  }

  int width;
  int height;
  int radius;
  std::vector<uint8_t> image;
  std::vector<uint8_t> filtered;
};
