/* The terminal functions of macOS's <util.h>. */
#ifndef _UTIL_H_
#define _UTIL_H_

#include <pwd.h>
#include <stdio.h>
#include <sys/ttycom.h>
#include <sys/types.h>
#include <termios.h>

__BEGIN_DECLS
int openpty(int *, int *, char *, struct termios *, struct winsize *);
pid_t forkpty(int *, char *, struct termios *, struct winsize *);
int login_tty(int);
__END_DECLS

#endif
