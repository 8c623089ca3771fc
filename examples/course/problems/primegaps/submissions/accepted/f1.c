// As f0, with the stretches in parallel.
#include <cilk/cilk.h>
#include <stdio.h>
#include <stdlib.h>

// A stretch has this many numbers, of which only the odd ones are stored.
#define STRETCH 65536
#define MAX_ROOT 6400

typedef struct {
  long count, first, last, widest;
} Primes;

static int odd_primes[MAX_ROOT];
static int odd_prime_count;

static void find_odd_primes(void) {
  static char is_composite[MAX_ROOT];
  for (int p = 3; p < MAX_ROOT; p += 2) {
    if (is_composite[p]) continue;
    odd_primes[odd_prime_count++] = p;
    for (int multiple = p * p; multiple < MAX_ROOT; multiple += p) is_composite[multiple] = 1;
  }
}

static Primes joined(Primes left, Primes right) {
  if (left.count == 0) return right;
  if (right.count == 0) return left;
  long widest = right.first - left.last;
  if (left.widest > widest) widest = left.widest;
  if (right.widest > widest) widest = right.widest;
  return (Primes){left.count + right.count, left.first, right.last, widest};
}

// The primes from low, which is odd, up to n or the end of the stretch.
static Primes sieve_stretch(long low, long n) {
  const long high = low + STRETCH - 1 < n ? low + STRETCH - 1 : n;
  char is_composite[STRETCH / 2] = {0};
  for (int index = 0; index < odd_prime_count; index++) {
    const long p = odd_primes[index];
    if (p * p > high) break;
    const long factor = ((low + p - 1) / p) | 1;
    const long start = p * (factor > p ? factor : p);
    for (long at = (start - low) / 2; at < STRETCH / 2; at += p) is_composite[at] = 1;
  }

  Primes primes = {0};
  for (long p = low; p <= high; p += 2) {
    if (!is_composite[(p - low) / 2]) primes = joined(primes, (Primes){1, p, p, 0});
  }
  return primes;
}

int main(void) {
  long n;
  if (scanf("%ld", &n) != 1) return 1;
  find_odd_primes();

  const long stretch_count = (n - 3) / STRETCH + 1;
  Primes* stretches = malloc(stretch_count * sizeof *stretches);
  cilk_for (long index = 0; index < stretch_count; index++) {
    stretches[index] = sieve_stretch(3 + index * STRETCH, n);
  }

  Primes all = {1, 2, 2, 0};
  for (long index = 0; index < stretch_count; index++) all = joined(all, stretches[index]);
  printf("%ld %ld\n", all.count, all.widest);
}
