package render

import "slices"

// The names by which handlers and saved sessions know each Depth and Charset.
var (
	depthNames   = []string{NoColor: "none", Color16: "16", Color256: "256", TrueColor: "truecolor"}
	charsetNames = []string{UTF8: "utf-8", Latin1: "latin-1", CP437: "cp437", ASCII: "ascii"}
)

// ParseDepth returns the depth with that name, or NoColor and false.
func ParseDepth(name string) (Depth, bool) {
	i := slices.Index(depthNames, name)
	return Depth(max(i, 0)), i >= 0
}

// ParseCharset returns the character set with that name, or UTF8 and false.
func ParseCharset(name string) (Charset, bool) {
	i := slices.Index(charsetNames, name)
	return Charset(max(i, 0)), i >= 0
}

// CharsetNames returns every name that ParseCharset knows.
func CharsetNames() []string { return slices.Clone(charsetNames) }
