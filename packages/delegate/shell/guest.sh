#!/bin/sh
# guest.sh INSTALLATION SESSION WRITTEN...
# The first process of the Linux side. It runs Crossbake as root, and then gives the user what root wrote.
installation=$1 session=$2
shift 2
# shellcheck source=/dev/null
. "$session/variables.sh"
started=$(date +%s)

exec 3<&0
node "$installation/bin/crossbake.js" --delegated-order "$session/order.json" <&3 3<&- &
child=$!
# A terminal sends its Ctrl-C to the child too.
trap '[ -t 0 ] || kill -s INT $child 2>/dev/null' INT
trap 'kill -s TERM $child 2>/dev/null' TERM HUP
# A signal ends the wait, but not always the child.
while wait $child 2>/dev/null; status=$?; kill -0 $child 2>/dev/null; do :; done

# The user made the session's folder. Where that looks like root's, the engine maps owners by itself.
owner=$(stat -c %u:%g "$session")
if [ $# -gt 0 ] && [ "${owner%:*}" != 0 ]; then
  find "$@" -uid 0 -newerct "@$((started - 1))" -exec chown --no-dereference "$owner" {} +
fi
exit "$status"
