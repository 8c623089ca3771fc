#include <stdio.h>

int main(void) {
  int number;
  if (scanf("%d", &number) != 1) return 1;
  int count = 0;
  for (int divisor = 1; divisor <= number; divisor++) count += number % divisor == 0;
  printf("%d\n", count);
}
