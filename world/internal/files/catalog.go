package files

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/mudd/mudd/world/internal/store"
)

// The keys. docs/storage.md lists them.
const (
	lastKey       = "F#" // the last number given
	filePrefix    = "Ff" // number: the File
	listedPrefix  = "Fa" // area NUL number
	pendingPrefix = "Fp" // area NUL number
	namePrefix    = "Fn" // area NUL folded name: the number
	wordPrefix    = "Fw" // word NUL number: the area
	blobPrefix    = "Fb" // blob: it is listed, or waits to be erased
	deletedPrefix = "Fx" // time NUL blob: its size
	usagePrefix   = "Fu" // one of the accounts below: its Usage
)

// The accounts of Usage.
const (
	allAccount     = "*"
	deletedAccount = "x"
	areaAccount    = "a" // and its name; those that are listed
	pendingAccount = "p" // and an area's name
	ownerAccount   = "o" // and a player's id
)

// leastCharge is what the smallest file counts for, so that quotas bound their number too.
const leastCharge = 4096

// A File is a listing. It is stored as JSON.
type File struct {
	Number      int    `json:"number"`
	Area        string `json:"area"`
	Name        string `json:"name"`
	Size        int64  `json:"size"`
	Description string `json:"description"`
	Owner       string `json:"owner,omitempty"` // a player's id; the operator's files have none
	OwnerName   string `json:"owner_name,omitempty"`
	Payer       string `json:"payer,omitempty"` // the player whose quota it counts for, if not the owner
	Time        int64  `json:"time"`
	Pending     bool   `json:"pending,omitempty"`
	Downloads   int    `json:"downloads"`
	Blob        string `json:"blob"` // the name of its bytes in the folder
}

// Public returns what scripts may know of it.
func (f *File) Public() map[string]any {
	fields := map[string]any{"number": float64(f.Number), "area": f.Area, "name": f.Name, "size": float64(f.Size),
		"description": f.Description, "time": float64(f.Time), "pending": f.Pending, "downloads": float64(f.Downloads)}
	if f.Owner != "" {
		fields["owner"], fields["owner_name"] = f.Owner, f.OwnerName
	}
	return fields
}

// A Usage counts files.
type Usage struct {
	Files int   `json:"files"`
	Bytes int64 `json:"bytes"`
}

// A Catalog is the listings, within the store's transaction. Make one for each use. After a
// failure its methods do nothing useful, and Err says why; the transaction must not commit.
type Catalog struct {
	Store *store.Store
	Now   time.Time
	Err   error
	Reads int // of records, for a task's budget
}

func (c *Catalog) fail(err error) {
	if c.Err == nil {
		c.Err = err
	}
}

func (c *Catalog) get(key string) string {
	value, err := c.Store.Get(key)
	c.fail(err)
	c.Reads++
	return value
}

func (c *Catalog) scan(r store.Range) []store.Record {
	records, err := c.Store.Scan(r)
	c.fail(err)
	c.Reads += 1 + len(records)
	return records
}

func (c *Catalog) read(key string, into any) bool {
	value := c.get(key)
	if value == "" {
		return false
	}
	if err := json.Unmarshal([]byte(value), into); err != nil {
		c.fail(fmt.Errorf("the record %q is damaged: %w", key, err))
	}
	return c.Err == nil
}

func (c *Catalog) write(key string, value any) {
	text, _ := json.Marshal(value) // it holds only plain values
	c.Store.Put(key, string(text))
}

func numberKey(number int) string { return fmt.Sprintf("%012d", number) }

func toNumber(text string) int {
	number, _ := strconv.Atoi(text) // 0 is no file's
	return number
}

func nameKey(area, name string) string { return namePrefix + area + "\x00" + strings.ToLower(name) }

func listPrefix(area string, pending bool) string {
	if pending {
		return pendingPrefix + area + "\x00"
	}
	return listedPrefix + area + "\x00"
}

// Get returns a file, or nil.
func (c *Catalog) Get(number int) *File {
	if f := new(File); c.read(filePrefix+numberKey(number), f) {
		return f
	}
	return nil
}

// Find returns the file of a name, in any case, or nil.
func (c *Catalog) Find(area, name string) *File {
	if len(name) > maxNameBytes {
		return nil
	}
	return c.Get(toNumber(c.get(nameKey(area, name))))
}

// A Page selects some of an area's files: those Before a number, newest first; or if Oldest is
// set those After one, oldest first.
type Page struct {
	Pending, Oldest bool
	Before, After   int // 0 is no bound
	Limit           int
}

// List returns a page of an area. Its cost does not depend on how many files there are.
func (c *Catalog) List(area string, p Page) (page []*File) {
	r := store.Range{Prefix: listPrefix(area, p.Pending), Reverse: !p.Oldest, Limit: p.Limit, KeysOnly: true}
	if p.Oldest {
		r.From = numberKey(p.After + 1)
	} else if p.Before > 0 {
		r.From = numberKey(p.Before - 1)
	}
	for _, record := range c.scan(r) {
		if f := c.Get(toNumber(record.Key)); f != nil {
			page = append(page, f)
		}
	}
	return page
}

// maxSearchSteps bounds the look-ups of one Search.
const maxSearchSteps = 1000

// Search returns the newest listed files before a number (or 0) that have all the words and are
// in one of the areas. If it stops early, resume is the number to go on before.
func (c *Catalog) Search(query string, areas map[string]bool, before, limit int) (found []*File, resume int) {
	words := wordsOf(query, maxQueryWords)
	if len(words) == 0 {
		return nil, 0
	}
	candidate, agreed := math.MaxInt32, 0
	if before > 0 {
		candidate = before - 1
	}
	// Each word in turn skips back to its next file, until they agree on one.
	for step := range maxSearchSteps {
		next := c.scan(store.Range{Prefix: wordPrefix + words[step%len(words)] + "\x00", From: numberKey(candidate), Reverse: true, Limit: 1})
		if len(next) == 0 {
			return found, 0
		}
		if number := toNumber(next[0].Key); number != candidate {
			candidate, agreed = number, 0
		}
		if agreed++; agreed < len(words) {
			continue
		}
		if areas[next[0].Value] {
			if len(found) == limit {
				break
			}
			if f := c.Get(candidate); f != nil {
				found = append(found, f)
			}
		}
		candidate, agreed = candidate-1, 0
	}
	return found, candidate + 1
}

func (c *Catalog) usage(account string) (u Usage) {
	c.read(usagePrefix+account, &u)
	return u
}

// AreaUsage counts an area's listed files, or its pending ones.
func (c *Catalog) AreaUsage(area string, pending bool) Usage {
	return c.usage(accountOf(area, pending))
}

// OwnerUsage counts the files that a player pays for.
func (c *Catalog) OwnerUsage(id string) Usage { return c.usage(ownerAccount + id) }

func accountOf(area string, pending bool) string {
	if pending {
		return pendingAccount + area
	}
	return areaAccount + area
}

// count adds a file of some size to an account, or with a sign of -1 takes it away.
func (c *Catalog) count(account string, size int64, sign int) {
	u := c.usage(account)
	u.Files += sign
	u.Bytes += int64(sign) * max(size, leastCharge)
	if u.Files > 0 {
		c.write(usagePrefix+account, u)
	} else {
		c.Store.Delete(usagePrefix + account)
	}
}

// index writes a file's records, or with a sign of -1 removes them.
func (c *Catalog) index(f *File, sign int) {
	put := c.Store.Put
	if sign < 0 {
		put = func(key, _ string) { c.Store.Delete(key) }
	}
	number := numberKey(f.Number)
	text, _ := json.Marshal(f) // it holds only plain values
	put(filePrefix+number, string(text))
	put(listPrefix(f.Area, f.Pending)+number, "1")
	put(nameKey(f.Area, f.Name), number)
	if !f.Pending {
		for _, word := range wordsOf(f.Name+" "+f.Description, maxFileWords) {
			put(wordPrefix+word+"\x00"+number, f.Area)
			c.Reads++
		}
	}
	c.count(allAccount, f.Size, sign)
	c.count(accountOf(f.Area, f.Pending), f.Size, sign)
	if f.Owner != "" {
		c.count(ownerAccount+cmp.Or(f.Payer, f.Owner), f.Size, sign)
	}
}

// add gives a file the next number, and lists it.
func (c *Catalog) add(f *File) {
	f.Number, f.Time = toNumber(c.get(lastKey))+1, c.Now.Unix()
	c.Store.Put(lastKey, strconv.Itoa(f.Number))
	c.Store.Put(blobPrefix+f.Blob, "1")
	c.index(f, 1)
}

// Describe replaces a file's description.
func (c *Catalog) Describe(f *File, text string) {
	c.index(f, -1)
	f.Description = CleanDescription(text)
	c.index(f, 1)
}

// Approve lists a pending file. It gets a new number, so that it is new to everyone.
func (c *Catalog) Approve(f *File) {
	if f.Pending {
		c.index(f, -1)
		f.Pending = false
		c.add(f)
	}
}

// Remove deletes a listing. Its bytes are erased later; see [Service.Tidy].
func (c *Catalog) Remove(f *File) {
	c.index(f, -1)
	c.Store.Put(deletedPrefix+numberKey(int(c.Now.Unix()))+"\x00"+f.Blob, strconv.FormatInt(f.Size, 10))
	c.count(deletedAccount, f.Size, 1)
}

func (c *Catalog) countDownload(number int) {
	if f := c.Get(number); f != nil {
		f.Downloads++
		c.write(filePrefix+numberKey(number), f)
	}
}
