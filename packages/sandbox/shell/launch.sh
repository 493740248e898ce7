#!/bin/sh
# launch.sh merged|apart|inherited COMMAND...
# Runs as the leader of a process group of its own.
streams=$1
shift

# Crossbake writes a line to descriptor 5 once the command has ended. If it dies first, the group goes with it:
# bubblewrap's own watch on its parent misses a death during its start.
{ read -r _ <&5 || kill -s KILL 0; } <&- >&- 2>&- 3<&- 4>&- &
exec 5<&-

[ "$streams" != inherited ] || exec "$@"

# Node hands its children sockets, on which `> /dev/stdout` fails. This puts real pipes in between.
# A pipeline has the status of its last command, so the first one's travels on descriptor 6.
run() {
  "$@" 6>&- 7>&- 8>&-
  echo $? >&6
}
exec 7>&1
if [ "$streams" = merged ]; then
  status=$({ run "$@" 2>&1 | cat >&7; } 6>&1)
else
  status=$({ { run "$@" 2>&1 >&8 | cat >&2; } 8>&1 | cat >&7; } 6>&1)
fi
exit "${status:-1}"
