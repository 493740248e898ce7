#!/bin/bash
# launch.sh merged|apart|inherited COMMAND...
# Node hands its children sockets, on which `> /dev/stdout` fails. This puts real pipes in between.
streams=$1
shift
case $streams in
  merged) exec "$@" > >(exec cat 3<&- 4>&-) 2>&1 ;;
  apart) exec "$@" > >(exec cat 3<&- 4>&-) 2> >(exec cat >&2 3<&- 4>&-) ;;
  *) exec "$@" ;;
esac
