package main

/*
#include <stdio.h>
static void greet(const char *text) { printf("%s, with pointers of %d bits\n", text, (int)(8 * sizeof(void *))); fflush(stdout); }
*/
import "C"

import (
	"runtime"

	"example.org/words"
)

func main() {
	C.greet(C.CString(words.Greeting + " from " + runtime.GOOS + "/" + runtime.GOARCH))
}
