// Linked into each Windows addon in the place of node.lib, which would tie it to a program named node.exe.
// Each function is a jump through a pointer, and the pointers are filled before the addon's own constructors run.
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

#define TEXT_OF(word) #word
#define EXPANDED(word) TEXT_OF(word)
#define LABEL(name) EXPANDED(__USER_LABEL_PREFIX__) #name

#if defined(__x86_64__)
#define JUMP(pointer) "jmp *" pointer "(%rip)"
#elif defined(__i386__)
#define JUMP(pointer) "jmp *" pointer
#else
#define JUMP(pointer) "adrp x16, " pointer "\n ldr x16, [x16, :lo12:" pointer "]\n br x16"
#endif

// A caller that declares a function with dllimport uses the pointer, by this name.
#define HOST_FUNCTION(name)                                \
  FARPROC pointer_to_##name __asm__("__imp_" LABEL(name)); \
  __asm__(".text\n.p2align 2\n.globl " LABEL(name) "\n" LABEL(name) ":\n" JUMP("__imp_" LABEL(name)) "\n");
#include "host-functions.h"
#undef HOST_FUNCTION

static const struct {
  const char *name;
  FARPROC *pointer;
} functions[] = {
#define HOST_FUNCTION(name) {#name, &pointer_to_##name},
#include "host-functions.h"
};

static INT_PTR WINAPI absent(void) {
  fputs("An addon called a function of Node-API or libuv that this program does not have.\n", stderr);
  abort();
}

__attribute__((constructor(101))) static void find_functions(void) {
  // A program may embed Node as a library.
  HMODULE hosts[] = {GetModuleHandleW(NULL), GetModuleHandleW(L"libnode.dll"), GetModuleHandleW(L"node.dll")};
  for (size_t index = 0; index < ARRAYSIZE(functions); index++) {
    FARPROC found = NULL;
    for (size_t host = 0; host < ARRAYSIZE(hosts) && !found; host++) {
      if (hosts[host]) found = GetProcAddress(hosts[host], functions[index].name);
    }
    *functions[index].pointer = found ? found : absent;
  }
}
