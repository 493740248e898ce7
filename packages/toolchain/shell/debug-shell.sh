#!/bin/bash
# Opens an interactive bash on a terminal of the sandbox's own, since it may not control the user's.
umask 022
shell=(bash --noprofile --rcfile /opt/crossbake/debug-rc.sh -i)
if [ -t 0 ] && ! (: </dev/tty) 2>/dev/null; then
  exec script --quiet --return --command "${shell[*]}" /dev/null
fi
exec "${shell[@]}"
