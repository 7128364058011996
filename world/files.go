package world

import (
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/mudd/mudd/world/internal/files"
)

// FileConfig says where the files of file areas are kept, and how much room they get. A
// field that is zero has its value in DefaultFileConfig. docs/files.md explains each.
type FileConfig struct {
	// Dir is made at the first upload. The default is "files", beside the database.
	Dir        string
	TotalBytes int64 // of all listed files
	FileBytes  int64 // of one upload
	FreeBytes  int64 // that uploads leave free on the disk
}

// DefaultFileConfig returns the limits that a zero FileConfig stands for.
func DefaultFileConfig() FileConfig {
	return FileConfig{TotalBytes: files.DefaultTotalBytes, FileBytes: files.DefaultFileBytes, FreeBytes: files.DefaultFreeBytes}
}

// Files are a World's file areas. Their methods may be called from any goroutine.
type Files struct{ service *files.Service }

// Files returns the file areas.
func (w *World) Files() Files { return Files{w.game.Files} }

// Handler serves the links that scripts give out, all of which are under /files/.
func (f Files) Handler() http.Handler { return f.service }

// Add copies size bytes into an area, and returns the name that they are listed under once
// they are on disk. With no description, a zip has that of its FILE_ID.DIZ.
func (f Files) Add(area, name, description string, size int64, data io.Reader) (string, error) {
	if !files.IsArea(area) {
		return "", errors.New("an area's name is " + files.AreaRule)
	}
	added, err := f.service.Add(files.Terms{Area: area}, name, size, true, description, data)
	if err != nil {
		return "", err
	}
	return added.Name, nil
}

// Check compares the listings with the folder, and changes nothing. It returns a line that
// counts the listings, and one for each that lacks its bytes or for bytes that have none.
func (f Files) Check() (summary string, problems []string, err error) {
	listed, problems, err := f.service.Check()
	return fmt.Sprintf("Listed files: %d, of %.1f MB.", listed.Files, float64(listed.Bytes)/1e6), problems, err
}

// between is the engine's Call. With no loop running, it also saves what fn has changed.
func (w *World) between(fn func()) error {
	err := errClosed
	w.call(func() {
		fn()
		if err = nil; !w.started {
			err = w.game.Sync()
		}
	})
	return err
}
