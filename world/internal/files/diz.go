package files

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"strings"
)

const (
	// maxZipReads bounds what is read of an archive, and so what its directory takes in memory.
	maxZipReads = 2 << 20
	// zipTail is as far from the end as package zip looks for the directory, and a little more.
	zipTail = 66 << 10
	// zip64Mark is near the end of an archive that may claim any number of entries.
	zip64Mark = "PK\x06\x07"
)

// readDIZ returns the description in a zip's FILE_ID.DIZ, or "". Nothing else is unpacked.
func readDIZ(file io.ReaderAt, size int64) string {
	tail := make([]byte, min(size, zipTail))
	if _, err := file.ReadAt(tail, size-int64(len(tail))); err != nil || bytes.Contains(tail, []byte(zip64Mark)) {
		return ""
	}
	archive, err := zip.NewReader(&rationed{file, maxZipReads}, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return ""
	}
	for _, entry := range archive.File {
		if !strings.EqualFold(entry.Name, "FILE_ID.DIZ") {
			continue
		}
		const encrypted = 1
		packed, err := entry.Open()
		if err != nil || entry.Flags&encrypted != 0 {
			return ""
		}
		defer packed.Close()
		text, err := io.ReadAll(io.LimitReader(packed, maxDescriptionBytes))
		if err != nil {
			return ""
		}
		return CleanDescription(string(text))
	}
	return ""
}

// A rationed reader fails once so many bytes have been asked of it.
type rationed struct {
	from io.ReaderAt
	left int
}

func (r *rationed) ReadAt(data []byte, offset int64) (int, error) {
	if r.left -= len(data); r.left < 0 {
		return 0, errors.New("the archive takes too much reading")
	}
	return r.from.ReadAt(data, offset)
}
