package operator

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/mudd/mudd/cmd/internal/control"
)

const (
	// listName is the file in which a BBS describes the others in its folder.
	listName     = "FILES.BBS"
	maxListBytes = 16 << 20
)

// absolutePaths prepares "files add", as the server has its own working folder.
func absolutePaths(args []string) (prepared []string, err error) {
	prepared = append(prepared, args...)
	for i := 2; i < len(args) && err == nil; i++ {
		prepared[i], err = filepath.Abs(args[i])
	}
	return prepared, err
}

func (op *Operator) files(args []string) (control.Reply, error) {
	switch {
	case args[0] == "add" && len(args) >= 3:
		return op.addFiles(args[1], args[2:])
	case args[0] == "check" && len(args) == 1:
		summary, problems, err := op.World.Files().Check()
		if err == nil && len(problems) > 0 {
			err = fmt.Errorf("the listings and the folder differ:\n%s", strings.Join(problems, "\n"))
		}
		return control.Reply{Text: summary + " Each has its bytes."}, err
	}
	return control.Reply{}, errors.New("write: files add AREA PATH..., or files check")
}

// addFiles adds what it can, and fails if that is not everything.
func (op *Operator) addFiles(area string, paths []string) (control.Reply, error) {
	var failures []string
	added := 0
	for _, path := range paths {
		sources, err := sourcesAt(path)
		if err != nil {
			failures = append(failures, err.Error())
		}
		for _, source := range sources {
			if err := op.addFile(area, source); err != nil {
				failures = append(failures, fmt.Sprintf("%s: %v", source.path, err))
			} else {
				added++
			}
		}
	}
	text := fmt.Sprintf("Files added to %s: %d.", area, added)
	if len(failures) > 0 {
		return control.Reply{}, fmt.Errorf("%s Not added:\n%s", text, strings.Join(failures, "\n"))
	}
	return control.Reply{Text: text}, nil
}

type source struct{ path, description string }

// sourcesAt returns a file, or those that are in a folder.
func sourcesAt(path string) (sources []source, err error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		return []source{{path: path}}, nil
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	descriptions := map[string]string{}
	for _, entry := range entries {
		switch name := entry.Name(); {
		case !entry.Type().IsRegular() || strings.HasPrefix(name, "."):
		case strings.EqualFold(name, listName):
			if descriptions, err = readList(filepath.Join(path, name), entry); err != nil {
				return nil, err
			}
		default:
			sources = append(sources, source{path: filepath.Join(path, name)})
		}
	}
	for i := range sources {
		sources[i].description = descriptions[strings.ToLower(filepath.Base(sources[i].path))]
	}
	return sources, nil
}

// readList returns the descriptions in a FILES.BBS, by name in lower case. A line has a name
// and then text. One that starts with a space goes on with the last.
func readList(path string, entry fs.DirEntry) (map[string]string, error) {
	if info, err := entry.Info(); err == nil && info.Size() > maxListBytes {
		return nil, fmt.Errorf("%s is over the limit of %d MiB", path, maxListBytes>>20)
	}
	text, err := os.ReadFile(path)
	descriptions, name := map[string]string{}, ""
	for line := range strings.Lines(string(text)) {
		if end := strings.IndexAny(line+" ", " \t\r\n"); end > 0 {
			name, line = strings.ToLower(line[:end]), line[end:]
		}
		descriptions[name] += strings.TrimLeft(line, " \t|+")
	}
	return descriptions, err
}

func (op *Operator) addFile(area string, s source) error {
	info, err := os.Stat(s.path)
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() {
		return errors.New("it is not a plain file")
	}
	file, err := os.Open(s.path)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = op.World.Files().Add(area, info.Name(), s.description, info.Size(), file)
	return err
}
