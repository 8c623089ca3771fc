// Divides each number by all those up to its square root.
#include <stdio.h>

static int is_prime(long number) {
  for (long divisor = 2; divisor * divisor <= number; divisor++) {
    if (number % divisor == 0) return 0;
  }
  return 1;
}

int main(void) {
  long n;
  if (scanf("%ld", &n) != 1) return 1;

  long count = 0, widest = 0, last = 2;
  for (long p = 2; p <= n; p++) {
    if (!is_prime(p)) continue;
    count++;
    if (p - last > widest) widest = p - last;
    last = p;
  }
  printf("%ld %ld\n", count, widest);
}
