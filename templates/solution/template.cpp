// {{title}}, by {{author}}, {{date}}
#include <iostream>

int main() {
  std::ios::sync_with_stdio(false);
  std::cin.tie(nullptr);
}
