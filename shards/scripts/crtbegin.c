/* The start file of every ELF program and library: it runs a library's C++ destructors when that is unloaded. */

/* Weak, because FreeBSD's crt1.o has one too. */
__attribute__((weak, visibility("hidden"))) void *__dso_handle = &__dso_handle;

extern void __cxa_finalize(void *) __attribute__((weak));

__attribute__((destructor)) static void finalize(void) {
  if (__cxa_finalize) __cxa_finalize(__dso_handle);
}
