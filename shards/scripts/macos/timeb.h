/* macOS's <sys/timeb.h>, as POSIX had it until 2008. */
#ifndef _SYS_TIMEB_H_
#define _SYS_TIMEB_H_

#include <sys/types.h>

struct timeb {
  time_t time;
  unsigned short millitm;
  short timezone, dstflag;
};

__BEGIN_DECLS
int ftime(struct timeb *);
__END_DECLS

#endif
