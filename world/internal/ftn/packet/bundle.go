package packet

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"strings"
	"time"
)

// The bounds of a bundle. docs/fidonet.md states them.
const (
	maxUnpackedBytes = 64 << 20
	maxEntries       = 5000
)

var bundleName = regexp.MustCompile(`(?i)\.(mo|tu|we|th|fr|sa|su)[0-9a-z]$`)

// IsBundle reports whether a file has the name of a bundle.
func IsBundle(name string) bool { return bundleName.MatchString(name) }

// IsPacket reports whether a file has the name of a packet.
func IsPacket(name string) bool { return strings.HasSuffix(strings.ToLower(name), ".pkt") }

// BundleExtension returns how the name of a bundle ends that is made at some time.
func BundleExtension(made time.Time) string {
	return "." + strings.ToLower(made.Weekday().String()[:2]) + "0"
}

// Bundle returns a zip file that holds one packet.
func Bundle(name string, made time.Time, packet []byte) []byte {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	// None of these can fail on a buffer.
	entry, _ := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: made})
	_, _ = entry.Write(packet)
	_ = archive.Close()
	return data.Bytes()
}

// An Entry is a packet from a bundle, or why part of the bundle cannot be read.
type Entry struct {
	Name string // for reports only: it may be any path. It is empty for the whole bundle.
	Data []byte
	Err  error
}

// Unbundle yields the entries of a zip file, unpacking each in memory when its turn comes.
func Unbundle(data []byte) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		archive, err := openZip(data)
		if err != nil {
			yield(Entry{Err: err})
			return
		}
		room, unread := uint64(maxUnpackedBytes), uint64(len(data))
		for _, file := range archive.File {
			entry := Entry{Name: file.Name}
			switch {
			case file.Mode().IsDir():
				continue
			case !IsPacket(file.Name):
				entry.Err = errors.New("it is not a packet, and a bundle may hold nothing else")
			case file.UncompressedSize64 > room:
				entry.Err = fmt.Errorf("it would take the bundle past %d MiB, unpacked", maxUnpackedBytes>>20)
			case file.CompressedSize64 > unread: // else the same bytes could be unpacked thousands of times
				entry.Err = errors.New("it overlaps another file, or the end")
			default:
				room -= file.UncompressedSize64
				unread -= file.CompressedSize64
				entry.Data, entry.Err = unzip(file)
			}
			if !yield(entry) {
				return
			}
		}
	}
}

func openZip(data []byte) (*zip.Reader, error) {
	if len(data) >= 2 && !bytes.HasPrefix(data, []byte("PK")) {
		return nil, errors.New("it is not a zip file; ask the link to pack with zip")
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	switch {
	case err != nil && !errors.Is(err, zip.ErrInsecurePath):
		return nil, fmt.Errorf("the zip file is damaged or %w", ErrCutShort)
	case len(archive.File) > maxEntries:
		return nil, fmt.Errorf("it holds over %d files", maxEntries)
	}
	return archive, nil
}

// unzip relies on package zip, which fails once a file passes the size that it claims.
func unzip(file *zip.File) ([]byte, error) {
	var data []byte
	r, err := file.Open()
	if err == nil {
		defer r.Close()
		data, err = io.ReadAll(r)
	}
	if err != nil {
		return nil, fmt.Errorf("it cannot be unpacked: %w", err)
	}
	return data, nil
}
