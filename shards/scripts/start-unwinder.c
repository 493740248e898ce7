/* The system's unwinder, with which glibc ends a thread, may call a private copy before that has set itself up. */
#include <unwind.h>

static _Unwind_Reason_Code stop(struct _Unwind_Context *context, void *unused) { return _URC_END_OF_STACK; }

__attribute__((constructor)) static void start(void) { _Unwind_Backtrace(stop, 0); }
