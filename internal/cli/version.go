package cli

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
)

// releaseVersion is set by the linker in "make dist".
var releaseVersion string

// programVersion falls back on what Go records in a build: the module's version, which in
// a checkout comes from its tag or commit.
func programVersion() string {
	recorded := ""
	if info, ok := debug.ReadBuildInfo(); ok {
		recorded = info.Main.Version
	}
	return cmp.Or(releaseVersion, recorded, "(devel)")
}

func versionLine() string {
	return fmt.Sprintf("isoyeta %s %s/%s %s", programVersion(), runtime.GOOS, runtime.GOARCH, runtime.Version())
}
