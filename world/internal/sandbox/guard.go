package sandbox

import (
	"fmt"
	"runtime/debug"
)

// Guard runs a module's work, away from the game's goroutine. If that panics or ends its
// goroutine, Guard returns a failure that names it as what.
func Guard(what string, work func()) *Error {
	outcome := make(chan *Error)
	go func() {
		returned := false
		defer func() {
			if returned {
				outcome <- nil
				return
			}
			message := what + " ended its goroutine"
			if cause := recover(); cause != nil {
				message = fmt.Sprintf("%s panicked: %v", what, cause)
			}
			outcome <- &Error{Message: message, Traceback: string(debug.Stack())}
		}()
		work()
		returned = true
	}()
	return <-outcome
}
