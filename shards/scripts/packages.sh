#!/bin/bash
# Debian packages as they are, to lie over the root.
source /scripts/common.sh

shopt -s nullglob
debs=(/inputs/*.deb)
# The root may have all that was asked for.
[ ${#debs[@]} -eq 0 ] || unpack_debs /out "${debs[@]}"
