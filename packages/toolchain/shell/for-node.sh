# shellcheck shell=bash disable=SC2154 # The wrapper that reads this file sets `system` and `has_cxx`.
# for_node COMPILER ARGUMENT...
# Compiles or links part of an addon: one file, for this platform alone, that takes Node-API from whatever loads it.
compiler=$1
shift
arguments=() objects=() links=true is_library='' previous=''
for argument; do
  case $system:$previous:$argument in
    *:-c | *:-E | *:-S) links='' ;;
    *:-shared | *:-bundle | *:-dynamiclib) is_library=true ;;
    *:-o:*) ;;
    *.o | *.obj | *.a) [ ! -f "$argument" ] || objects+=("$argument") ;;
    # The platform decides these, though a project may ask for both kinds of Mac, or for a release before the floor.
    mac:*:-arch | mac:-arch:* | mac:*:-mmacosx-version-min=*) previous=$argument && continue ;;
    # Node's own settings for POWER, in GCC's words, and for the baseline of s390x.
    *:-mminimal-toc | *:-march=z196) continue ;;
    # Gyp's Makefiles give Windows a soname, and the options that a project means for Visual Studio.
    win:*:-Wl,-soname=*) continue ;;
    win:*:/std:* | win:*:/utf-8 | win:*:/EH* | win:*:/Zc:* | win:*:/permissive* | win:*:/bigobj | win:*:/[OW]? | win:*:/w[de][0-9]*) continue ;;
    *:-stdlib=* | win:*:-rdynamic | win:*[/:\\]node.lib | win:*/node.lib\") continue ;;
    # Visual Studio's names for Windows' own libraries.
    win:*.[Ll][Ii][Bb]) [ -f "$argument" ] || { name=${argument#-l} && name=${name,,} && argument=-l${name%.lib}; } ;;
  esac
  arguments+=("$argument")
  previous=$argument
done
arguments+=(-idirafter /opt/node/include/node)

if [ "$system" = win ]; then
  headers=/tmp/windows-headers
  [ -d "$headers" ] || /opt/crossbake/windows-headers.sh "$headers" || exit
  arguments=(-I"$headers/first" "${arguments[@]}" -idirafter "$headers/last")
fi
[ -n "$links" ] || exec "$compiler" "${arguments[@]}"

if [ ${#objects[@]} -gt 0 ] && symbol=$(nm -uC "${objects[@]}" 2>/dev/null | grep -m 1 -oE '\b(v8|node)::\w+.*|node_module_register'); then
  printf 'crossbake: This addon uses V8 or Node directly (%s). Only Node-API is supported.\n  %s\n' "$symbol" \
    'Such a file fits one release of Node. Port it to Node-API, as node-addon-api helps to.' >&2
  exit 1
fi

[ "$has_cxx" != true ] || arguments+=(-static-libstdc++)
case $system:$is_library in
  mac:true) arguments+=('-Wl,-undefined,dynamic_lookup') ;;
  win:true)
    host=$(mktemp -d)/node-host.o
    cc -O2 -c -I/opt/node/include /opt/crossbake/node-host.c -o "$host" -frandom-seed=0 || exit
    # Projects name these in settings and pragmas that only Visual Studio reads. Those that are not used leave no trace.
    arguments+=("$host" -static -l{ws2_32,iphlpapi,psapi,userenv,bcrypt,crypt32,shlwapi,setupapi,version,winmm,dbghelp})
    ;;
esac
exec "$compiler" "${arguments[@]}"
