#!/bin/bash
# A ready Windows folder for Wine, which would otherwise spend seconds on one in every test.
source /scripts/common.sh

export WINEPREFIX=/out/opt/wine-prefix
mkdir -p "$WINEPREFIX"
run-wine wineboot --init
# It saves the registry as it ends, and would otherwise wait seconds for idle services. It may have ended already.
/usr/lib/wine/wineserver --kill || true
/usr/lib/wine/wineserver --wait
echo disable >"$WINEPREFIX/.update-timestamp"

# It holds copies of Wine's own DLLs, some hundred megabytes.
while IFS= read -r -d '' copy; do
  for original in /usr/lib/*/wine/*-windows/"${copy##*/}"; do
    if cmp -s "$copy" "$original"; then ln -sf "$original" "$copy" && break; fi
  done
done < <(find "$WINEPREFIX/drive_c" -type f -size +64k -print0)
