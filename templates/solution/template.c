// {{title}}, by {{author}}, {{date}}
#include <stdio.h>

int main(void) {
  return 0;
}
