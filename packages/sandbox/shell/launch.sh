#!/bin/bash
# launch.sh merged|apart|inherited COMMAND...
# Runs as the leader of a process group of its own.
streams=$1
shift

# Crossbake writes a line to descriptor 5 once the command has ended. If it dies first, the group goes with it:
# bubblewrap's own watch on its parent misses a death during its start.
{ read -r _ <&5 || kill -KILL 0; } <&- >&- 2>&- 3<&- 4>&- &
exec 5<&-

# Node hands its children sockets, on which `> /dev/stdout` fails. This puts real pipes in between.
case $streams in
  merged) exec "$@" > >(exec cat 3<&- 4>&-) 2>&1 ;;
  apart) exec "$@" > >(exec cat 3<&- 4>&-) 2> >(exec cat >&2 3<&- 4>&-) ;;
  *) exec "$@" ;;
esac
