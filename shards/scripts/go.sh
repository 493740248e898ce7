#!/bin/bash
# One Go for every target.
source /scripts/common.sh

unpack_debs /tmp/go /inputs/*.deb
mkdir /out/opt
cp -RL /tmp/go/usr/lib/go-1.* /out/opt/go
rm -rf /out/opt/go/{api,doc,test}
find /out/opt/go/src \( -name testdata -o -name '*_test.go' \) -prune -exec rm -r {} +
# Only iOS uses the framework, which needs Apple's SDK.
sed -i 's/^#cgo darwin,arm64 LDFLAGS: -framework/#cgo ios LDFLAGS: -framework/' /out/opt/go/src/runtime/cgo/cgo.go
