package files

import (
	"crypto/rand"
	"crypto/sha256"
	"maps"
	"sync"
	"time"
)

const (
	// LinkLife is how long a link can be opened for. What has begun by then may finish.
	LinkLife       = 30 * time.Minute
	maxLinks       = 10_000
	maxOwnersLinks = 50
	maxLinkUses    = 4 // at once
)

// Links are the addresses on the web port that players have been given. They are kept only in memory.
type Links struct {
	base string

	mutex   sync.Mutex
	byToken map[[sha256.Size]byte]*link
	byOwner map[string][][sha256.Size]byte // oldest first
}

// A link leads to a file if it has a number, and otherwise to a form.
type link struct {
	terms   Terms
	number  int
	expires time.Time
	uses    int
	counted bool // as a download
}

// NoWeb is the refusal of a link by a server that does not know its own address.
const NoWeb Refusal = "no web"

// ToFile returns a new address from which a file can be fetched, once enable has been called.
// owner is what Revoke takes.
func (ls *Links) ToFile(owner string, number int) (address string, enable func(), err error) {
	return ls.prepare(owner, &link{number: number})
}

// ToForm is ToFile for a form for uploads.
func (ls *Links) ToForm(owner string, t Terms) (address string, enable func(), err error) {
	return ls.prepare(owner, &link{terms: t})
}

func (ls *Links) prepare(owner string, k *link) (address string, enable func(), err error) {
	if ls.base == "" {
		return "", nil, NoWeb
	}
	ls.mutex.Lock()
	defer ls.mutex.Unlock()
	if len(ls.byToken) >= maxLinks {
		ls.dropExpired()
	}
	if len(ls.byToken) >= maxLinks && len(ls.byOwner[owner]) < maxOwnersLinks {
		return "", nil, Busy
	}
	token := rand.Text()
	return ls.base + "files/" + token, func() { ls.add(owner, token, k) }, nil
}

func (ls *Links) add(owner, token string, k *link) {
	ls.mutex.Lock()
	defer ls.mutex.Unlock()
	if ls.byToken == nil {
		ls.byToken, ls.byOwner = map[[sha256.Size]byte]*link{}, map[string][][sha256.Size]byte{}
	}
	own := ls.byOwner[owner]
	if len(own) >= maxOwnersLinks {
		delete(ls.byToken, own[0])
		own = own[1:]
	}
	digest := sha256.Sum256([]byte(token))
	k.expires = time.Now().Add(LinkLife)
	ls.byToken[digest], ls.byOwner[owner] = k, append(own, digest)
}

func (ls *Links) dropExpired() {
	now := time.Now()
	maps.DeleteFunc(ls.byToken, func(_ [sha256.Size]byte, k *link) bool { return now.After(k.expires) })
	maps.DeleteFunc(ls.byOwner, func(_ string, own [][sha256.Size]byte) bool { return ls.byToken[own[len(own)-1]] == nil })
}

// Revoke ends an owner's links.
func (ls *Links) Revoke(owner string) {
	ls.mutex.Lock()
	defer ls.mutex.Unlock()
	for _, digest := range ls.byOwner[owner] {
		delete(ls.byToken, digest)
	}
	delete(ls.byOwner, owner)
}

// use returns the link of a token, or nil, and whether it has room for one more request. If so, call release.
func (ls *Links) use(token string) (k *link, ok bool) {
	ls.mutex.Lock()
	defer ls.mutex.Unlock()
	if k = ls.byToken[sha256.Sum256([]byte(token))]; k == nil || time.Now().After(k.expires) {
		return nil, false
	}
	if k.uses >= maxLinkUses {
		return k, false
	}
	k.uses++
	return k, true
}

func (ls *Links) release(k *link) {
	ls.mutex.Lock()
	defer ls.mutex.Unlock()
	k.uses--
}

// isFirstDownload reports true once for each link.
func (ls *Links) isFirstDownload(k *link) bool {
	ls.mutex.Lock()
	defer ls.mutex.Unlock()
	first := !k.counted
	k.counted = true
	return first
}
