#!/bin/bash
# A Go that is newer than Debian's, for every target.
source /scripts/common.sh

mkdir /out/opt
cp -RL /inputs/go/go /out/opt/go
rm -rf /out/opt/go/{api,doc,test}
find /out/opt/go/src \( -name testdata -o -name '*_test.go' \) -prune -exec rm -r {} +
# Only iOS uses the framework, which needs Apple's SDK.
sed -i 's/^#cgo darwin,arm64 LDFLAGS: -framework/#cgo ios LDFLAGS: -framework/' /out/opt/go/src/runtime/cgo/cgo.go
GOTOOLCHAIN=local /out/opt/go/bin/go version
