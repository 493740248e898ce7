#!/bin/bash
# Cargo's RUSTC_WRAPPER. Sccache cannot see the files that a macro reads, nor the static libraries in the prefix, but its
# key holds every variable of cargo's. Under its own name, build scripts would put it before the C compiler too.
[ "${CARGO_INCREMENTAL:-}" != 1 ] || exec "$@"
unseen=$(cat "${prefix:?}"/lib/*.a 2>/dev/null | cksum)
if [[ ${CARGO_MANIFEST_DIR:-} != /opt/locked/* ]]; then
  [ -n "${OTHER_FILES_DIGEST:-}" ] || exec "$@"
  unseen+=$OTHER_FILES_DIGEST
fi
CARGO_UNSEEN=$unseen exec /usr/bin/sccache "$@"
