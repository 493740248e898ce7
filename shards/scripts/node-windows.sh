#!/bin/bash
# Node for Windows, which loads addons under Wine.
source /scripts/common.sh

install -D -m 755 -t /out/opt/node-windows /inputs/nodejs/node.exe
