package powercut

import (
	"bufio"
	"encoding/hex"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strconv"
	"strings"
)

// With these flags strace shows the path behind each descriptor, and every path and
// buffer whole, in hex. A copy within the kernel would hide its bytes, so that is
// refused, and Go falls back on writing.
var straceFlags = []string{
	"-f", "--seccomp-bpf", "-qq", "-y", "-xx", "-s", "100000000", "-e", "signal=none",
	"-e", "trace=openat,mkdirat,linkat,unlinkat,?renameat,renameat2,lseek,write,writev,pwrite64,sendto," +
		"ftruncate,fallocate,fsync,fdatasync,copy_file_range",
	"-e", "inject=copy_file_range:error=ENOSYS",
}

// strace runs a command, and adds its steps to the trace.
func (tr *Trace) strace(command *exec.Cmd, scratch string) error {
	logName := filepath.Join(scratch, "strace.log")
	traced := exec.Command("strace", straceFlags...)
	traced.Args = append(append(traced.Args, "-o", logName, "--", command.Path), command.Args[1:]...)
	traced.Env, traced.Dir, traced.Stdin = command.Env, command.Dir, command.Stdin
	if output, err := traced.CombinedOutput(); err != nil {
		return fmt.Errorf("%v, under strace: %w\n%s", command, err, output)
	}
	dir, err := filepath.EvalSymlinks(tr.dir)
	if err != nil {
		return err
	}
	log, err := os.Open(logName)
	if err != nil {
		return err
	}
	defer log.Close()
	p := parser{trace: tr, dirs: []string{dir, tr.dir}, disk: tr.cached(), open: map[int]*openFile{}, running: map[string]*call{}}
	lines := bufio.NewScanner(log)
	lines.Buffer(nil, 1<<30)
	for lines.Scan() {
		p.line(lines.Text())
	}
	return lines.Err()
}

// A parser turns the lines of strace's log into steps.
type parser struct {
	trace   *Trace
	dirs    []string          // the recorded folder, with and without links
	disk    disk              // as the program sees it
	open    map[int]*openFile // by descriptor
	running map[string]*call  // by thread
}

type openFile struct {
	node    node
	offset  int
	appends bool
}

type call struct {
	thread, name string
	args         []string
	say          int // the index of its Say step, or -1
}

// line takes in a whole call, or either half of one that another thread interrupted:
//
//	12 fsync(3<PATH>) = 0
//	12 fsync(3<PATH> <unfinished ...>
//	12 <... fsync resumed>) = 0
func (p *parser) line(text string) {
	thread, text, _ := strings.Cut(text, " ")
	text, result, ended := strings.Cut(text, " = ")
	text = strings.TrimSpace(text)
	if !strings.HasPrefix(text, "<...") {
		name, args, _ := strings.Cut(strings.TrimSuffix(text, " <unfinished ...>"), "(")
		p.running[thread] = &call{thread, name, strings.Split(strings.TrimSuffix(args, ")"), ", "), -1}
		p.begin(p.running[thread])
	}
	if ended && !strings.HasPrefix(result, "?") { // a thread that exits gives no result
		p.end(p.running[thread], number(result))
	}
}

// begin takes in what counts from the start of a call.
func (p *parser) begin(c *call) {
	switch c.name {
	case "fsync", "fdatasync":
		if file, name := p.file(c.args[0]); file != nil {
			p.add(Step{Kind: BeginSync, Path: name, node: file.node, thread: c.thread})
		}
	case "write", "writev", "sendto":
		if to := target(c.args[0]); strings.HasPrefix(to, "socket:") || strings.HasPrefix(to, "pipe:") {
			c.say = len(p.trace.Steps)
			p.add(Step{Kind: Say, data: quoted(c.args[1:]...)})
		}
	}
}

// end takes in what counts only once a call has returned.
func (p *parser) end(c *call, result int) {
	switch {
	case c.say >= 0:
		said := &p.trace.Steps[c.say]
		said.data = said.data[:max(result, 0)]
	case result < 0:
	case c.name == "openat":
		p.opened(c, result)
	case strings.HasSuffix(c.name, "at") || c.name == "renameat2":
		p.named(c)
	default:
		p.used(c, result)
	}
}

func (p *parser) opened(c *call, descriptor int) {
	name, flags := p.path(c.args[0], c.args[1]), c.args[2]
	if name == "" {
		return
	}
	if p.disk.find(name) == 0 {
		p.setName(name, p.trace.newNode(false))
	} else if strings.Contains(flags, "O_TRUNC") {
		p.add(Step{Kind: Resize, Path: name, node: p.disk.find(name)})
	}
	p.open[descriptor] = &openFile{node: p.disk.find(name), appends: strings.Contains(flags, "O_APPEND")}
}

// named takes in a call that changes the names in a folder.
func (p *parser) named(c *call) {
	name := p.path(c.args[0], c.args[1])
	if name == "" {
		return
	}
	switch c.name {
	case "mkdirat":
		p.setName(name, p.trace.newNode(true))
	case "unlinkat":
		p.setName(name, 0)
	case "linkat":
		p.setName(p.path(c.args[2], c.args[3]), p.disk.find(name))
	default:
		p.rename(name, p.path(c.args[2], c.args[3]))
	}
}

func (p *parser) rename(from, to string) {
	moved := p.disk.find(from)
	if to == "" || path.Dir(from) != path.Dir(to) {
		p.setName(to, moved)
		p.setName(from, 0)
		return
	}
	p.add(Step{Kind: Name, Path: to, node: p.disk.find(path.Dir(to)), names: map[string]node{path.Base(from): 0, path.Base(to): moved}})
}

func (p *parser) setName(name string, n node) {
	if name != "" {
		p.add(Step{Kind: Name, Path: name, node: p.disk.find(path.Dir(name)), names: map[string]node{path.Base(name): n}})
	}
}

// used takes in a call on an open file or folder.
func (p *parser) used(c *call, result int) {
	file, name := p.file(c.args[0])
	if file == nil {
		return
	}
	size := len(p.disk.files[file.node])
	switch c.name {
	case "lseek":
		file.offset = result
	case "write", "writev":
		if file.appends {
			file.offset = size
		}
		p.add(Step{Kind: Write, Path: name, node: file.node, offset: file.offset, data: quoted(c.args[1:]...)[:result]})
		file.offset += result
	case "pwrite64":
		p.add(Step{Kind: Write, Path: name, node: file.node, offset: number(c.args[3]), data: quoted(c.args[1])[:result]})
	case "ftruncate":
		p.add(Step{Kind: Resize, Path: name, node: file.node, offset: number(c.args[1])})
	case "fallocate":
		if c.args[1] == "0" { // the mode that lengthens a file
			p.add(Step{Kind: Resize, Path: name, node: file.node, offset: max(size, number(c.args[2])+number(c.args[3]))})
		}
	case "fsync", "fdatasync":
		p.add(Step{Kind: EndSync, Path: name, node: file.node, thread: c.thread})
	}
}

func (p *parser) add(s Step) {
	p.trace.Steps = append(p.trace.Steps, s)
	p.disk.apply(s)
}

// file returns what a descriptor has open, or nil if that is not in the recorded folder.
func (p *parser) file(descriptor string) (*openFile, string) {
	name := p.within(target(descriptor))
	if name == "" {
		return nil, ""
	}
	return p.open[number(descriptor)], name
}

// path resolves a name against a folder's descriptor, as within does.
func (p *parser) path(descriptor, quotedName string) string {
	name := string(quoted(quotedName))
	if !filepath.IsAbs(name) {
		name = filepath.Join(target(descriptor), name)
	}
	return p.within(name)
}

// within returns a path relative to the recorded folder, or "" if it is outside.
func (p *parser) within(name string) string {
	for _, dir := range p.dirs {
		if inside, err := filepath.Rel(dir, name); err == nil && filepath.IsLocal(inside) {
			return inside
		}
	}
	return ""
}

// target returns the PATH of a descriptor that is written 3<PATH>.
func target(descriptor string) string {
	_, name, _ := strings.Cut(descriptor, "<")
	name, _, _ = strings.Cut(name, ">")
	return string(unescape(name))
}

// quoted joins the strings among some arguments.
func quoted(args ...string) (data []byte) {
	for _, arg := range args {
		if _, text, found := strings.Cut(arg, `"`); found {
			text, _, _ = strings.Cut(text, `"`)
			data = append(data, unescape(text)...)
		}
	}
	return data
}

// unescape decodes text in which every byte is written as \xHH.
func unescape(text string) []byte {
	digits := make([]byte, 0, len(text)/2)
	for ; len(text) >= 4; text = text[4:] {
		digits = append(digits, text[2], text[3])
	}
	data, _ := hex.AppendDecode(nil, digits) // a misreading fails the comparison with the real folder
	return data
}

// number returns the number that text starts with.
func number(text string) int {
	rest := strings.TrimLeft(text, "-0123456789")
	n, _ := strconv.Atoi(text[:len(text)-len(rest)])
	return n
}
