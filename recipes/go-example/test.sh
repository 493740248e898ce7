run_target "$bindir/greet$exeext" | grep "^Hello from $GOOS/$GOARCH, with pointers of $nbits bits"
