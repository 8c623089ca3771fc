// Slides a histogram along each row, and counts up from black to find its median.
#include <cilk/cilk.h>

#include <algorithm>

#include "solution.hpp"

static void filter_row(const uint8_t* image, uint8_t* filtered, int width, int height, int radius, int y) {
  const int half = (2 * radius + 1) * (2 * radius + 1) / 2;
  int histogram[256] = {};
  const auto add_column = [&](int x, int change) {
    for (int row = y - radius; row <= y + radius; row++) {
      histogram[image[std::clamp(row, 0, height - 1) * width + std::clamp(x, 0, width - 1)]] += change;
    }
  };

  for (int x = -radius; x < radius; x++) add_column(x, 1);
  for (int x = 0; x < width; x++) {
    add_column(x + radius, 1);
    int median = 0;
    for (int seen = histogram[0]; seen <= half; seen += histogram[median]) median++;
    filtered[y * width + x] = median;
    add_column(x - radius, -1);
  }
}

void solution_entry(const uint8_t* image, uint8_t* filtered, int width, int height, int radius) {
  cilk_for (int y = 0; y < height; y++) {
    filter_row(image, filtered, width, height, radius, y);
  }
}
