package cmd

import "runtime/debug"

const modulePath = "github.com/mudd/mudd"

// version is set only by the linker's -X flag.
var version string

// buildVersion returns the version that the linker set, or else that of mudd's
// module, which in someone else's program is a dependency.
func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		return moduleVersion(info)
	}
	return "devel"
}

func moduleVersion(info *debug.BuildInfo) string {
	module := &info.Main
	for _, dependency := range info.Deps {
		if dependency.Path == modulePath {
			module = dependency
		}
	}
	if module.Replace != nil {
		module = module.Replace
	}
	if module.Version == "" || module.Version == "(devel)" {
		return "devel"
	}
	return module.Version
}
