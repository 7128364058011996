package powercut

import (
	"maps"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"slices"
)

// sectorBytes is the most that a disk writes whole.
const sectorBytes = 512

// splitBySync divides the changes among steps by whether a sync has saved them.
func splitBySync(steps []Step) (saved, unsaved []Step) {
	began := map[string]int{} // by thread
	safeBefore := map[node]int{}
	for i, s := range steps {
		switch s.Kind {
		case BeginSync:
			began[s.thread] = i
		case EndSync:
			safeBefore[s.node] = max(safeBefore[s.node], began[s.thread])
		}
	}
	for i, s := range steps {
		switch {
		case s.Kind != Write && s.Kind != Resize && s.Kind != Name:
		case i < safeBefore[s.node]:
			saved = append(saved, s)
		default:
			unsaved = append(unsaved, s)
		}
	}
	return saved, unsaved
}

// survivors picks the changes that reach the disk though they were not synced.
func survivors(unsaved []Step, dice *rand.Rand) []Step {
	luck := dice.Float64() // some cuts lose nearly all, and some nearly nothing
	var names, contents []Step
	for _, s := range unsaved {
		switch {
		case dice.Float64() > luck:
		case s.Kind == Name:
			names = append(names, s)
		case s.Kind == Write && dice.Float64() > luck:
			contents = append(contents, tear(s, dice)...)
		default:
			contents = append(contents, s)
		}
	}
	dice.Shuffle(len(contents), func(i, j int) { contents[i], contents[j] = contents[j], contents[i] })
	return append(names, contents...)
}

// tear returns about half of the sectors of a write.
func tear(write Step, dice *rand.Rand) (sectors []Step) {
	for len(write.data) > 0 {
		length := min(len(write.data), sectorBytes-write.offset%sectorBytes)
		if dice.IntN(2) == 0 {
			sector := write
			sector.data = write.data[:length]
			sectors = append(sectors, sector)
		}
		write.offset, write.data = write.offset+length, write.data[length:]
	}
	return sectors
}

// A disk holds the recorded folder in memory.
type disk struct {
	files   map[node][]byte
	names   map[node]map[string]node
	folders map[node]bool
}

// replay returns the folder as it was at first, changed by each list of steps.
func (tr Trace) replay(lists ...[]Step) disk {
	d := disk{map[node][]byte{}, map[node]map[string]node{}, tr.folders}
	for _, s := range slices.Concat(tr.setup, slices.Concat(lists...)) {
		d.apply(s)
	}
	return d
}

func (d disk) apply(s Step) {
	switch s.Kind {
	case Write:
		d.resize(s.node, max(len(d.files[s.node]), s.offset+len(s.data)))
		copy(d.files[s.node][s.offset:], s.data)
	case Resize:
		d.resize(s.node, s.offset)
	case Name:
		if d.names[s.node] == nil {
			d.names[s.node] = map[string]node{}
		}
		maps.Copy(d.names[s.node], s.names)
	}
}

func (d disk) resize(file node, size int) {
	kept := d.files[file][:min(size, len(d.files[file]))]
	d.files[file] = append(kept, make([]byte, size-len(kept))...)
}

// find returns the node at a path, or zero.
func (d disk) find(name string) node {
	if name == "." {
		return root
	}
	return d.names[d.find(path.Dir(name))][path.Base(name)]
}

// walk visits all that is under a folder, each folder before what it holds.
func (d disk) walk(folder node, at string, visit func(name string, n node)) {
	for name, n := range d.names[folder] {
		if n != 0 {
			visit(path.Join(at, name), n)
			d.walk(n, path.Join(at, name), visit)
		}
	}
}

func (d disk) byPath() map[string][]byte {
	all := map[string][]byte{}
	d.walk(root, ".", func(name string, n node) { all[name] = d.files[n] })
	return all
}

// writeTo replaces a real folder with the disk's.
func (d disk) writeTo(dir string) error {
	if err := os.RemoveAll(dir); err != nil {
		return err
	}
	err := os.Mkdir(dir, 0o700)
	written := map[node]string{}
	d.walk(root, dir, func(name string, n node) {
		switch {
		case err != nil:
		case d.folders[n]:
			err = os.Mkdir(name, 0o700)
		case written[n] != "":
			err = os.Link(written[n], name)
		default:
			written[n] = name
			err = os.WriteFile(name, d.files[n], 0o600)
		}
	})
	return err
}

// takeIn adds what a real folder holds to the trace's setup.
func (tr *Trace) takeIn(dir string, folder node) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		n, name := tr.newNode(entry.IsDir()), filepath.Join(dir, entry.Name())
		tr.setup = append(tr.setup, Step{Kind: Name, node: folder, names: map[string]node{entry.Name(): n}})
		if entry.IsDir() {
			err = tr.takeIn(name, n)
		} else {
			var data []byte
			data, err = os.ReadFile(name)
			tr.setup = append(tr.setup, Step{Kind: Write, node: n, data: data})
		}
		if err != nil {
			return err
		}
	}
	return nil
}
