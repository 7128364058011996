package settings

import (
	"cmp"

	"github.com/spf13/pflag"

	"github.com/mudd/mudd/world"
)

const megabyte = 1_000_000

// fileSettings are a world.FileConfig in megabytes.
type fileSettings struct {
	dir               string
	total, file, free int
}

func defaultFiles(built world.FileConfig) fileSettings {
	usual := world.DefaultFileConfig()
	megabytes := func(chosen, otherwise int64) int { return int(max(cmp.Or(chosen, otherwise)/megabyte, 1)) }
	return fileSettings{
		dir:   built.Dir,
		total: megabytes(built.TotalBytes, usual.TotalBytes),
		file:  megabytes(built.FileBytes, usual.FileBytes),
		free:  megabytes(built.FreeBytes, usual.FreeBytes),
	}
}

func (s *Settings) addFileFlags(f *pflag.FlagSet) {
	const largest = 2147 // that ZMODEM can count to
	pathVar(f, &s.files.dir, "files-dir", "keep the files of file areas in `DIR` (default: files, in the data folder)")
	f.Var(number{&s.files.total, 1, many}, "files-total-mb", "megabytes that all those files may take")
	f.Var(number{&s.files.file, 1, largest}, "files-upload-mb", "megabytes in one upload")
	f.Var(number{&s.files.free, 1, many}, "files-free-mb", "megabytes that uploads must leave free on the disk")
}

// FilesFolder returns where the files of file areas are kept.
func (s *Settings) FilesFolder() string { return cmp.Or(s.files.dir, s.Data.Path("files")) }

func (s *Settings) fileConfig() world.FileConfig {
	return world.FileConfig{
		Dir:        s.FilesFolder(),
		TotalBytes: int64(s.files.total) * megabyte,
		FileBytes:  int64(s.files.file) * megabyte,
		FreeBytes:  int64(s.files.free) * megabyte,
	}
}
