echo 'assert(("%.3f"):format(math.sqrt(2)) == "1.414" and not pcall(error)); io.write(1 << 40)' >check.lua
run_target luac -o check.luac check.lua
[ "$(run_target lua check.luac)" = 1099511627776 ]
