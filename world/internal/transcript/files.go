package transcript

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/files"
	"github.com/mudd/mudd/world/internal/zmodem"
)

// shownBytes is how much of a download is put on the screen.
const shownBytes = 200

// An offered file is one that a player's client sends when it is next asked.
type offered struct {
	name string
	data []byte
}

// offer plays the line "offer who NAME text". A zip has the text as its FILE_ID.DIZ.
func (p *player) offer(name, text string) error {
	data := []byte(strings.ReplaceAll(text, `\n`, "\n"))
	if strings.HasSuffix(strings.ToLower(name), ".zip") {
		var packed bytes.Buffer
		archive := zip.NewWriter(&packed)
		diz, err := archive.Create("FILE_ID.DIZ")
		if err != nil {
			return err
		}
		if _, err := diz.Write(data); err != nil {
			return err
		}
		if err := archive.Close(); err != nil {
			return err
		}
		data = packed.Bytes()
	}
	p.offers = append(p.offers, offered{name, data})
	return nil
}

// A fileClient stands for a player's ZMODEM. Its methods run on a job's goroutine.
type fileClient struct {
	runner  *runner
	session netcore.SessionID
}

func (r *runner) fileClient(id netcore.SessionID) files.Client { return fileClient{r, id} }

// withPlayer calls fn on the runner's goroutine, after the output so far.
func (c fileClient) withPlayer(fn func(*player)) error {
	return c.runner.game.Between(func() {
		c.runner.game.SendReady()
		fn(c.runner.sessions[c.session])
	})
}

func (c fileClient) Take(all []zmodem.File) (taken []bool, err error) {
	for _, f := range all {
		start, err := io.ReadAll(io.NewSectionReader(f.Data, 0, shownBytes))
		if err != nil {
			return taken, err
		}
		if err := c.withPlayer(func(p *player) { p.screen += fmt.Sprintf("[download %s %q]\n", f.Name, start) }); err != nil {
			return taken, err
		}
		taken = append(taken, true)
	}
	return taken, nil
}

func (c fileClient) Give(inbox zmodem.Inbox) error {
	var offers []offered
	if err := c.withPlayer(func(p *player) {
		offers, p.offers = p.offers, nil
		p.screen += "[upload]\n"
	}); err != nil {
		return err
	}
	if len(offers) == 0 {
		return zmodem.ErrSilent
	}
	for _, f := range offers {
		if err := f.giveTo(inbox(f.name, int64(len(f.data)))); err != nil {
			return err
		}
	}
	return nil
}

func (f offered) giveTo(sink zmodem.Sink) error {
	if sink == nil {
		return nil
	}
	defer sink.Close()
	if err := sink.Restart(); err != nil {
		return err
	}
	if _, err := sink.Write(f.data); err != nil {
		return err
	}
	return sink.Finish()
}
