/* load-library PATH [FLAG...]: loads a library as a user's program would, and prints the loader's complaint. */
#include <stdio.h>
#include <string.h>

#ifdef _WIN32
#include <windows.h>

int main(int count, char **words) {
  char path[4096];
  if (count < 2 || !GetFullPathNameA(words[1], sizeof path, path, NULL)) return 2;
  SetErrorMode(SEM_FAILCRITICALERRORS);
  if (LoadLibraryExA(path, NULL, LOAD_WITH_ALTERED_SEARCH_PATH)) return 0;
  printf("LoadLibrary failed with error %lu\n", GetLastError());
  return 1;
}
#else
#include <dlfcn.h>

int main(int count, char **words) {
  char complaint[4096];
  int must_bind = 0;
  if (count < 2) return 2;
  for (int index = 2; index < count; index++)
    if (strcmp(words[index], "RTLD_NOW") == 0) must_bind = 1;
  if (dlopen(words[1], RTLD_NOW)) return 0;
  snprintf(complaint, sizeof complaint, "%s", dlerror());
  printf("%s%s\n", !must_bind && dlopen(words[1], RTLD_LAZY) ? "unbound: " : "", complaint);
  return 1;
}
#endif
