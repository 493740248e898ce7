/* The header of macOS's libcharset. */
#include <sys/cdefs.h>

__BEGIN_DECLS
const char *locale_charset(void);
__END_DECLS
