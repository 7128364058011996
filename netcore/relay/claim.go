package relay

import (
	"fmt"
	"math/rand/v2"
	"time"
)

func (b *bus) errTaken() error { return fmt.Errorf("the game %q %w", b.game, ErrTaken) }

// hasWorld reports whether a world answers for the game. run is the asker's.
func (b *bus) hasWorld(run uint64) (bool, error) {
	replies, err := b.SubscribeSync(b.worldSubject(run) + ".claim")
	if err != nil {
		return false, err
	}
	defer func() { _ = replies.Unsubscribe() }() // it fails only if the subscription has ended
	if err := b.PublishRequest(b.claimSubject(), replies.Subject, nil); err != nil {
		return false, err
	}
	_, silence := replies.NextMsg(ticksToPause * b.tick())
	return silence == nil, nil
}

// Check reports why [NewHub] would fail once the running world with this identity has
// stopped. It uses only the game's own subjects, and disturbs neither world nor gateways.
func Check(cfg Config, identity string) error {
	b, err := connect(cfg, "trial", func() {})
	if err != nil {
		return err
	}
	defer b.Close()
	answered, err := b.hasWorld(rand.Uint64())
	if err != nil {
		return err
	}
	if err := b.subscribe(b.beacons); err != nil || !answered {
		return err
	}
	select {
	case m := <-b.incoming:
		if theirs, err := parseBeacon(m.Data); err == nil && theirs.identity != identity {
			return b.errTaken()
		}
	case <-time.After(ticksToPause * b.tick()):
	}
	return nil
}
