/* Preloaded into GCC and its linker. Where a file of MinGW's is missing only by its letter case, a link of that spelling
   is made, so that the name is also true in a list of dependencies for make. */
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static void link_other_spelling(char *path) {
  if (access(path, F_OK) == 0) return;
  char *slash = strrchr(path, '/');
  if (slash == path) return;
  *slash = 0;
  link_other_spelling(path);
  DIR *folder = opendir(path);
  *slash = '/';
  if (!folder) return;
  for (struct dirent *entry; (entry = readdir(folder));) {
    if (strcasecmp(entry->d_name, slash + 1) == 0 && (symlink(entry->d_name, path) == 0 || errno == EEXIST)) break;
  }
  closedir(folder);
}

static void prepare(const char *path) {
  const char *below = strstr(path, "-w64-mingw32/");
  if (!below || strncmp(path, "/usr/", 5) != 0 || strlen(path) >= PATH_MAX) return;
  /* All of MinGW's names are in lower case, but for the folder GL. */
  if (!strpbrk(below, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") && !strstr(below, "/gl/")) return;
  char copy[PATH_MAX];
  int error = errno;
  link_other_spelling(strcpy(copy, path));
  errno = error;
}

#define OPEN(name) \
  int name(const char *path, int flags, ...) { \
    va_list rest; \
    va_start(rest, flags); \
    mode_t mode = va_arg(rest, mode_t); \
    va_end(rest); \
    prepare(path); \
    return ((int (*)(const char *, int, ...))dlsym(RTLD_NEXT, #name))(path, flags, mode); \
  }
#define FOPEN(name) \
  FILE *name(const char *path, const char *mode) { \
    prepare(path); \
    return ((FILE * (*)(const char *, const char *)) dlsym(RTLD_NEXT, #name))(path, mode); \
  }

OPEN(open)
OPEN(open64)
FOPEN(fopen)
FOPEN(fopen64)
