/* What <stdatomic.h> declares as functions too, for code that takes an address or bypasses the macro. */
#define ORDER __ATOMIC_SEQ_CST

void atomic_thread_fence(int order) { __atomic_thread_fence(ORDER); }
void atomic_signal_fence(int order) { __atomic_signal_fence(ORDER); }
_Bool atomic_flag_test_and_set(volatile void *flag) { return __atomic_test_and_set(flag, ORDER); }
_Bool atomic_flag_test_and_set_explicit(volatile void *flag, int order) { return __atomic_test_and_set(flag, ORDER); }
void atomic_flag_clear(volatile void *flag) { __atomic_clear(flag, ORDER); }
void atomic_flag_clear_explicit(volatile void *flag, int order) { __atomic_clear(flag, ORDER); }
