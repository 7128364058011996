package render

import (
	"slices"
	"strings"
)

// The names by which handlers and saved sessions know each Depth and Charset.
var (
	depthNames   = []string{NoColor: "none", Color16: "16", Color256: "256", TrueColor: "truecolor"}
	charsetNames = []string{UTF8: "utf-8", Latin1: "latin-1", CP437: "cp437", ASCII: "ascii",
		GBK: "gbk", Big5: "big5", ShiftJIS: "shift_jis", EUCKR: "euc-kr", KOI8R: "koi8-r", Windows1251: "windows-1251"}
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

// charsetAliases has the names that clients and locales use, in the form that CharsetCalled compares.
var charsetAliases = map[string]Charset{
	"utf8": UTF8, "iso88591": Latin1, "latin1": Latin1, "ibm437": CP437, "cp437": CP437, "usascii": ASCII, "ascii": ASCII,
	"gbk": GBK, "cp936": GBK, "gb2312": GBK, "euccn": GBK, "big5": Big5, "cp950": Big5,
	"shiftjis": ShiftJIS, "sjis": ShiftJIS, "cp932": ShiftJIS, "windows31j": ShiftJIS,
	"euckr": EUCKR, "cp949": EUCKR, "ksc56011987": EUCKR, "koi8r": KOI8R, "windows1251": Windows1251, "cp1251": Windows1251,
}

var withoutSeparators = strings.NewReplacer("-", "", "_", "", " ", "")

// CharsetCalled returns the character set that a client or a locale means by a
// name, or UTF8 and false.
func CharsetCalled(name string) (Charset, bool) {
	charset, ok := charsetAliases[withoutSeparators.Replace(strings.ToLower(strings.TrimSpace(name)))]
	return charset, ok
}

// CharsetNames returns every name that ParseCharset knows.
func CharsetNames() []string { return slices.Clone(charsetNames) }
