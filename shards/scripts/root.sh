#!/bin/bash
# The Debian system in which scripts run, with what its maintainer scripts would have made.
source /scripts/common.sh

unpack_debs /out /inputs/*.deb
cd /out

automake=$(basename usr/bin/automake-1.*)
while read -r name program; do
  ln -sfn "$program" "usr/bin/$name"
done <<LINKS
awk gawk
automake $automake
aclocal aclocal-${automake#automake-}
cc gcc
c++ g++
yacc bison.yacc
lex flex
which which.debianutils
editor nano
pager less
python python3
LINKS

cp usr/share/base-passwd/passwd.master etc/passwd
cp usr/share/base-passwd/group.master etc/group
echo '127.0.0.1 localhost crossbake' >etc/hosts
mkdir -p usr/local/{bin,lib,include,share} opt workspace meta

# The stock texts that recipes hand to install_license.
mkdir -p usr/share/licenses
for text in usr/share/common-licenses/*; do
  cp -L "$text" usr/share/licenses/
done
for name in GPL-2 GPL-3 LGPL-2 LGPL-3; do
  cp "usr/share/licenses/$name" "usr/share/licenses/$name.0"
  cp "usr/share/licenses/$name" "usr/share/licenses/$name.0+"
done
cp usr/share/licenses/LGPL-2.1 usr/share/licenses/LGPL-2.1+
cp usr/share/licenses/Apache-2.0 usr/share/licenses/APL2
cp usr/share/licenses/MPL-2.0 usr/share/licenses/MPL2

# Every Meson run would otherwise compile these again, into an overlay that is thrown away.
libraries=/out/usr/lib/x86_64-linux-gnu
printf '%s\0' /out/usr/lib/python3* | PYTHONHOME=/out/usr PYTHONDONTWRITEBYTECODE=1 xargs -0 -n 1 -P "$nproc" \
  "$libraries/ld-linux-x86-64.so.2" --library-path "$libraries" /out/usr/bin/python3 \
  -m compileall -q -f --invalidation-mode unchecked-hash -s /out -p / -x '/(test|tests|setuptools|_vendor)/'
