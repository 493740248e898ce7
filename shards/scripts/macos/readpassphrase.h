/* macOS's <readpassphrase.h>. */
#ifndef _READPASSPHRASE_H_
#define _READPASSPHRASE_H_

#include <sys/types.h>

#define RPP_ECHO_OFF 0
#define RPP_ECHO_ON 1
#define RPP_REQUIRE_TTY 2
#define RPP_FORCELOWER 4
#define RPP_FORCEUPPER 8
#define RPP_SEVENBIT 16
#define RPP_STDIN 32

__BEGIN_DECLS
char *readpassphrase(const char *, char *, size_t, int);
__END_DECLS

#endif
