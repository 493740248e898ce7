node-gyp rebuild
install_addons build/Release
