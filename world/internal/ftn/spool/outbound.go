package spool

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/ftn/packet"
)

// ErrBusy means that another program, most likely the mailer in a session, has locked the link.
var ErrBusy = errors.New("another program holds the lock")

// Flavours are the extensions of flow files, by what they ask of the mailer.
var Flavours = map[string]string{"normal": ".flo", "crash": ".clo", "direct": ".dlo", "hold": ".hlo"}

// An Outbound is one link's part of the outbound.
//
// A file is first staged, where the mailer does not look. Publishing renames it, so whether the
// staged file is still there tells, after any crash, whether the mailer can have had it.
type Outbound struct {
	tree
	own     string   // the folder of this link's packets
	folders []string // down to the one with its flow file
	stem    string   // the path of its flow file and lock, less the extension
	flavour string
}

// NewOutbound touches nothing. folder is that of homeZone, and must be absolute.
func NewOutbound(folder string, homeZone uint16, link packet.Address, flavour string, fault Fault) Outbound {
	out := Outbound{tree: tree{folder, fault}, flavour: Flavours[flavour]}
	out.own = filepath.Join(folder, "mudd", fmt.Sprintf("%d.%d.%d.%d", link.Zone, link.Net, link.Node, link.Point))
	if link.Zone != homeZone {
		folder += fmt.Sprintf(".%03x", link.Zone)
	}
	out.folders = []string{folder}
	out.stem = filepath.Join(folder, fmt.Sprintf("%04x%04x", link.Net, link.Node))
	if link.Point != 0 {
		out.folders = append(out.folders, out.stem+".pnt")
		out.stem = filepath.Join(out.stem+".pnt", fmt.Sprintf("%08x", link.Point))
	}
	return out
}

// staged leaves out the extension, so that a second try on another day replaces the first.
func (out Outbound) staged(name string) string {
	return filepath.Join(out.own, strings.TrimSuffix(name, filepath.Ext(name))+".tmp")
}

// Stage writes a file that is to be published under a name.
func (out Outbound) Stage(name string, data []byte) error {
	if err := out.makeFolders(filepath.Dir(out.own), out.own); err != nil {
		return err
	}
	return out.write(out.staged(name), data)
}

// Publish has the mailer send a staged file and then delete it, unless that has been asked already.
func (out Outbound) Publish(name string) (err error) {
	if err := out.makeFolders(append([]string{filepath.Dir(out.own), out.own}, out.folders...)...); err != nil {
		return err
	}
	if err := out.lock(); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, out.remove(out.stem+".bsy")) }()
	if published, err := missing(out.staged(name)); err != nil {
		return err
	} else if published {
		return out.sync(out.own) // which may be the step that failed
	}
	// The line comes first: a mailer passes over a line with no file, but never finds a file with no line.
	path := filepath.Join(out.own, name)
	if err := out.addToFlow("^" + path); err != nil {
		return err
	}
	return out.rename(out.staged(name), path)
}

// lock makes the .bsy file as a second name for a file of ours, so one that a crash left is known for ours.
func (out Outbound) lock() error {
	ours, lock := filepath.Join(out.own, "lock"), out.stem+".bsy"
	if held, err := os.Lstat(lock); err == nil {
		if mine, err := os.Lstat(ours); err != nil || !os.SameFile(held, mine) {
			return fmt.Errorf("%w %s", ErrBusy, lock)
		}
		if err := out.remove(lock); err != nil { // a mailer may soon break one so old
			return err
		}
	}
	if err := out.write(ours, fmt.Appendln(nil, os.Getpid())); err != nil {
		return err
	}
	err := out.do("link", func() error { return os.Link(ours, lock) })
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%w %s", ErrBusy, lock)
	}
	return err
}

// addToFlow replaces the flow file whole, so that it never has half a line.
func (out Outbound) addToFlow(line string) error {
	flow, draft := out.stem+out.flavour, out.stem+".mudd"
	data, err := os.ReadFile(flow)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	lines := strings.FieldsFunc(string(data), func(r rune) bool { return r == '\r' || r == '\n' })
	if !slices.Contains(lines, line) {
		lines = append(lines, line)
	}
	if err := out.write(draft, []byte(strings.Join(lines, "\n")+"\n")); err != nil {
		return err
	}
	return out.rename(draft, flow)
}

// Uncollected returns how many published files the mailer has yet to send.
func (out Outbound) Uncollected() (count int, err error) {
	if _, err := os.Stat(out.root); err != nil {
		return 0, err
	}
	entries, _ := os.ReadDir(out.own) // it is made with the first file
	for _, entry := range entries {
		if packet.IsPacket(entry.Name()) || packet.IsBundle(entry.Name()) {
			count++
		}
	}
	return count, nil
}
