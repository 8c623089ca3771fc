// Run by the Dockerfile: exits with 0 when spawning, parallel loops and the C++ library work.
#include <cilk/cilk.h>
#include <vector>

static int fibonacci(int n) {
  if (n < 2) return n;
  int first = cilk_spawn fibonacci(n - 1);
  int second = fibonacci(n - 2);
  cilk_sync;
  return first + second;
}

int main() {
  std::vector<int> values(16);
  cilk_for (int i = 0; i < 16; i++) values[i] = fibonacci(i);
  return values[15] == 610 ? 0 : 1;
}
