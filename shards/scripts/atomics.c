/* The functions that a compiler calls for an atomic object that the processor cannot handle by itself. */
#include <sched.h>
#include <stdint.h>
#include <string.h>

#define ORDER __ATOMIC_SEQ_CST
/* Clang lets no function have the name of one of its own. */
#define DEFINE(type, name, ...) type own_##name(__VA_ARGS__) __asm__("__atomic_" #name); type own_##name(__VA_ARGS__)

static struct { _Alignas(64) int is_taken; } locks[64];

/* On 32-bit x86, a compiler takes a 64-bit number to be aligned to only 4 bytes. */
#define ALIGNED(type, object) (&((struct { _Alignas(sizeof(type)) type value; } *)object)->value)

#define BY_PROCESSOR(type) \
  if (size == sizeof(type) && (uintptr_t)object % size == 0) return swap_##type(object, expected, wanted)

#define SWAP(type) \
  static _Bool swap_##type(void *object, void *expected, const void *wanted) { \
    type before, after, seen; \
    memcpy(&before, expected, sizeof before); \
    memcpy(&after, wanted, sizeof after); \
    seen = __sync_val_compare_and_swap(ALIGNED(type, object), before, after); \
    memcpy(expected, &seen, sizeof seen); \
    return seen == before; \
  }

SWAP(uint8_t)
SWAP(uint16_t)
SWAP(uint32_t)
SWAP(uint64_t)

/* Other files may use the processor's 16-byte swap on the same object, and no lock would keep them out. */
#if defined __x86_64__
#include <cpuid.h>
SWAP(__uint128_t)
static _Bool swaps_16(void) {
  static _Atomic int answer;
  unsigned a, b, c, d;
  if (!answer) answer = __get_cpuid(1, &a, &b, &c, &d) && c & bit_CMPXCHG16B ? 1 : -1;
  return answer > 0;
}
#elif defined __GCC_HAVE_SYNC_COMPARE_AND_SWAP_16
SWAP(__uint128_t)
#define swaps_16() 1
#else
#define swaps_16() 0
#define swap___uint128_t(...) 0
#endif

DEFINE(_Bool, is_lock_free, size_t size, const void *object) {
  _Bool is_word = size == 1 || size == 2 || size == 4 || size == 8 || (size == 16 && swaps_16());
  return is_word && (uintptr_t)object % size == 0;
}

static int *lock(const void *object) {
  int *is_taken = &locks[((uintptr_t)object >> 4) % 64].is_taken;
  while (__atomic_exchange_n(is_taken, 1, ORDER)) sched_yield();
  return is_taken;
}

static void unlock(int *is_taken) { __atomic_store_n(is_taken, 0, ORDER); }

static _Bool swap(size_t size, void *object, void *expected, const void *wanted) {
  BY_PROCESSOR(uint8_t);
  BY_PROCESSOR(uint16_t);
  BY_PROCESSOR(uint32_t);
  BY_PROCESSOR(uint64_t);
  if (size == 16 && own_is_lock_free(size, object)) return swap___uint128_t(object, expected, wanted);
  int *held = lock(object);
  _Bool is_equal = memcmp(object, expected, size) == 0;
  memmove(is_equal ? object : expected, is_equal ? wanted : object, size);
  unlock(held);
  return is_equal;
}

DEFINE(_Bool, compare_exchange, size_t size, void *object, void *expected, void *wanted, int success, int failure) {
  return swap(size, object, expected, wanted);
}

#define LOAD(type) if (size == sizeof(type)) { type value = __atomic_load_n(ALIGNED(type, object), ORDER); memcpy(result, &value, size); }

DEFINE(void, load, size_t size, void *object, void *result, int order) {
  if (!own_is_lock_free(size, object)) {
    int *held = lock(object);
    memcpy(result, object, size);
    unlock(held);
    return;
  }
  LOAD(uint8_t) LOAD(uint16_t) LOAD(uint32_t) LOAD(uint64_t)
  if (size == 16) swap(size, object, memset(result, 0, size), result);
}

DEFINE(void, exchange, size_t size, void *object, void *wanted, void *result, int order) {
  if (own_is_lock_free(size, object)) {
    char before[16] = {0};
    while (!swap(size, object, before, wanted)) continue;
    if (result) memcpy(result, before, size);
    return;
  }
  /* By bytes, since `wanted` and `result` may be the same. */
  int *held = lock(object);
  for (size_t at = 0; at < size; at++) {
    char before = ((char *)object)[at];
    ((char *)object)[at] = ((char *)wanted)[at];
    if (result) ((char *)result)[at] = before;
  }
  unlock(held);
}

DEFINE(void, store, size_t size, void *object, void *wanted, int order) { own_exchange(size, object, wanted, 0, order); }

#define UPDATE(type, name, formula, answer) \
  DEFINE(type, name, void *object, type value, int order) { \
    type before = 0, after; \
    do after = formula; while (!swap(sizeof before, object, &before, &after)); \
    return answer; \
  }
#define ARITHMETIC(type, size, name, formula) \
  UPDATE(type, fetch_##name##_##size, formula, before) UPDATE(type, name##_fetch_##size, formula, after)
#define SIZED(type, size) \
  DEFINE(type, load_##size, void *object, int order) { type value; own_load(size, object, &value, order); return value; } \
  DEFINE(void, store_##size, void *object, type value, int order) { own_store(size, object, &value, order); } \
  DEFINE(_Bool, compare_exchange_##size, void *object, type *expected, type wanted, int success, int failure) { \
    return swap(size, object, expected, &wanted); \
  } \
  UPDATE(type, exchange_##size, value, before) \
  ARITHMETIC(type, size, add, before + value) ARITHMETIC(type, size, sub, before - value) \
  ARITHMETIC(type, size, and, before & value) ARITHMETIC(type, size, or, before | value) \
  ARITHMETIC(type, size, xor, before ^ value) ARITHMETIC(type, size, nand, ~(before & value))

SIZED(uint8_t, 1)
SIZED(uint16_t, 2)
SIZED(uint32_t, 4)
SIZED(uint64_t, 8)
#ifdef __SIZEOF_INT128__
SIZED(__uint128_t, 16)
#endif
